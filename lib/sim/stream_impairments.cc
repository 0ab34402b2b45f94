// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/stream_impairments.h"
#include "config/require.h"
#include "sim/levels.h"

namespace gr::pucch {
namespace {

// Keys that keep these random streams apart, and apart from those of the fading.
constexpr std::uint64_t front_end_stream = ~std::uint64_t{ 0 };
constexpr std::uint64_t slot_streams = front_end_stream - 1;

} // namespace

StreamImpairments::StreamImpairments(const std::optional<Carrier>& carrier,
                                     double sample_rate,
                                     int n_rx,
                                     std::uint64_t seed,
                                     SlotCount first_slot)
    : d_seed(seed),
      d_front_end(sample_rate, n_rx, Random{ seed, front_end_stream }),
      d_slot(first_slot)
{
    require_range<SlotCount>("first_slot", first_slot, 0, max_slot_count);
    if (carrier) {
        d_modulator = std::make_unique<OfdmModulator>(OfdmTiming(*carrier, sample_rate));
    }
}

void StreamImpairments::check(const Impairments& with,
                              const std::vector<User>& users) const
{
    if (d_modulator) {
        const OfdmTiming& timing = d_modulator->timing();
        validate(timing.carrier(), with, timing.sample_rate());
        validate(timing.carrier(), users);
    }
    const Settings given = with.settings();
    for (const char* key :
         { "interferer_db", "tone_db", "impulse_db", "other_cell_db" }) {
        if (!d_modulator && given.count(key) != 0) {
            throw std::invalid_argument(
                fmt::format("{} needs the block to be given a carrier", key));
        }
    }
    if (with.other_cell_db && listed_users(users).empty()) {
        throw std::invalid_argument(
            "other_cell_db needs the block to be given the users whom that cell copies");
    }
}

void StreamImpairments::configure(const Channel& channel, const std::vector<User>& users)
{
    const Impairments& with = channel.impairments;
    check(with, users);
    d_interference = with.interferer_db || with.other_cell_db
                         ? std::make_unique<Interference>(
                               d_modulator->timing().carrier(), users, channel)
                         : nullptr;
    d_channel = channel;
    d_front_end.configure(
        with, with.tone_db ? unit_power() / d_modulator->timing().fft_size() : 0);
}

double StreamImpairments::noise_power(int antenna) const
{
    return d_channel.noise_power() +
           unit_power() * extra_noise(d_channel.impairments, antenna);
}

void StreamImpairments::process(const std::vector<gr_complex*>& antennas, int count)
{
    if (d_modulator) {
        add_waveforms(antennas, count);
    }
    d_front_end.process(antennas, count);
    for (int antenna = 0; antenna < d_channel.n_rx; ++antenna) {
        amplify(antennas[antenna], count, antenna_gain(d_channel.impairments, antenna));
    }
}

void StreamImpairments::add_waveforms(const std::vector<gr_complex*>& antennas, int count)
{
    for (int done = 0; done < count;) {
        if (d_position == 0) {
            begin_slot();
        }
        const int length = d_modulator->timing().slot_length(d_slot);
        const int part = std::min(count - done, length - d_position);
        for (std::size_t antenna = 0; antenna < d_waveforms.size(); ++antenna) {
            gr_complex* out = antennas[antenna] + done;
            std::transform(
                out, out + part, &d_waveforms[antenna][d_position], out, std::plus<>());
        }
        done += part;
        d_position += part;
        if (d_position == length) {
            d_position = 0;
            d_slot = (d_slot + 1) % max_slot_count;
        }
    }
}

void StreamImpairments::begin_slot()
{
    const bool has_impulse = d_channel.impairments.impulse_db.has_value();
    d_waveforms.resize(d_interference || has_impulse ? d_channel.n_rx : 0);
    for (auto& waveform : d_waveforms) {
        waveform.assign(d_modulator->timing().slot_length(d_slot), 0);
    }
    Random random{ d_seed, slot_streams, static_cast<std::uint64_t>(d_slot) };
    if (d_interference) {
        write_interference(random);
    }
    if (has_impulse) {
        add_impulse(random);
    }
}

void StreamImpairments::write_interference(Random& random)
{
    const OfdmTiming& timing = d_modulator->timing();
    const SlotGrids layout = layout_of(timing.carrier(), d_channel.n_rx);
    std::vector<gr_complex> grids(layout.position(layout.n_rx, 0, 0));
    d_interference->add(d_slot, unit_power(), random, grids.data());
    for (int antenna = 0; antenna < layout.n_rx; ++antenna) {
        gr_complex* next = d_waveforms[antenna].data();
        for (int symbol = 0; symbol < layout.n_symbols; ++symbol) {
            d_modulator->modulate(
                &grids[layout.position(antenna, symbol, 0)], d_slot, symbol, next);
            next += timing.symbol_length(d_slot, symbol);
        }
    }
}

void StreamImpairments::add_impulse(Random& random)
{
    const OfdmTiming& timing = d_modulator->timing();
    const Impairments& with = d_channel.impairments;
    const int symbol = draw_impulse_symbol(timing.carrier(), with, random);
    const std::int64_t first = timing.start(d_slot, symbol) - timing.start(d_slot);
    const int length = timing.symbol_length(d_slot, symbol);
    const double amplitude = std::sqrt(unit_power() * impulse_noise(with));
    for (auto& waveform : d_waveforms) {
        for (int n = 0; n < length; ++n) {
            waveform[first + n] += gr_complex(amplitude * random.gaussian());
        }
    }
}

} // namespace gr::pucch
