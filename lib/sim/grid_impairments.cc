// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/grid_impairments.h"
#include "sim/levels.h"

namespace gr::pucch {

GridImpairments::GridImpairments(const OfdmTiming& timing,
                                 const std::vector<User>& users,
                                 const Channel& channel)
    : d_with(channel.impairments),
      d_layout(layout_of(timing.carrier(), channel.n_rx)),
      d_interference(timing.carrier(), users, channel),
      d_modulator(timing),
      d_demodulator(timing),
      // No symbol is longer than the first of a subframe.
      d_samples(channel.n_rx, std::vector<gr_complex>(timing.symbol_length(0, 0)))
{
    validate(timing.carrier(), d_with, timing.sample_rate());
}

void GridImpairments::restart(double noise_power, Random random)
{
    d_noise_power = noise_power;
    d_random = random;
    d_interference.restart();
    if (FrontEnd::is_needed(d_with)) {
        const OfdmTiming& timing = d_modulator.timing();
        d_front_end.emplace(
            timing.sample_rate(), d_layout.n_rx, Random{ d_random.engine()() });
        d_front_end->configure(d_with, noise_power / timing.fft_size());
    }
}

void GridImpairments::shape_noise(gr_complex* grids)
{
    const int hit = draw_impulse_symbol(d_modulator.timing().carrier(), d_with, d_random);
    for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
        const double steady = 1 + extra_noise(d_with, antenna);
        for (int symbol = 0; symbol < d_layout.n_symbols; ++symbol) {
            const double power = steady + (symbol == hit ? impulse_noise(d_with) : 0);
            amplify(grids + d_layout.position(antenna, symbol, 0),
                    d_layout.n_subcarriers,
                    static_cast<float>(std::sqrt(power)));
        }
    }
}

void GridImpairments::apply(SlotCount slot, gr_complex* grids)
{
    d_interference.add(slot, d_noise_power, d_random, grids);
    if (d_front_end) {
        pass_front_end(slot, grids);
    }
    for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
        amplify(grids + d_layout.position(antenna, 0, 0),
                d_layout.n_symbols * d_layout.n_subcarriers,
                antenna_gain(d_with, antenna));
    }
}

void GridImpairments::pass_front_end(SlotCount slot, gr_complex* grids)
{
    std::vector<gr_complex*> antennas;
    for (auto& samples : d_samples) {
        antennas.push_back(samples.data());
    }
    for (int symbol = 0; symbol < d_layout.n_symbols; ++symbol) {
        const auto row = [&](int antenna) {
            return grids + d_layout.position(antenna, symbol, 0);
        };
        for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
            d_modulator.modulate(row(antenna), slot, symbol, antennas[antenna]);
        }
        d_front_end->process(antennas, d_modulator.timing().symbol_length(slot, symbol));
        for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
            d_demodulator.demodulate(antennas[antenna], slot, symbol, row(antenna));
        }
    }
}

} // namespace gr::pucch
