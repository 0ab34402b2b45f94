// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/require.h"
#include "sequence/phase.h"
#include <gnuradio/pucch/ofdm.h>

#include <cmath>

namespace gr::pucch {
namespace {

constexpr int smallest_fft = 128;
constexpr int largest_fft = 32768;

// The normal prefix is 144/2048 of a symbol, and the extended one a quarter.
int fft_size_at(const Carrier& carrier, double sample_rate)
{
    const int step = carrier.cyclic_prefix == CyclicPrefix::normal ? 128 : 4;
    const int least = (carrier.n_subcarriers() + step - 1) / step * step;
    const double size = sample_rate / carrier.scs_hz();
    if (!(size > least - 1e-6 && size <= largest_fft &&
          std::abs(std::remainder(size, step)) < 1e-6)) {
        refuse("sample_rate",
               sample_rate,
               fmt::format("a multiple of {} (for whole prefixes) from {} to {}",
                           step * carrier.scs_hz(),
                           least * carrier.scs_hz(),
                           largest_fft * carrier.scs_hz()));
    }
    return static_cast<int>(std::lround(size));
}

} // namespace

double default_sample_rate(const Carrier& carrier)
{
    validate(carrier);
    int size = smallest_fft;
    while (carrier.n_subcarriers() > 0.85 * size) {
        size *= 2;
    }
    return size * carrier.scs_hz();
}

OfdmTiming::OfdmTiming(const Carrier& carrier, std::optional<double> sample_rate)
    : d_carrier(carrier),
      d_fft_size(fft_size_at(carrier, sample_rate.value_or(default_sample_rate(carrier))))
{
    const bool normal = carrier.cyclic_prefix == CyclicPrefix::normal;
    d_prefix = normal ? d_fft_size * 144 / 2048 : d_fft_size / 4;
    d_prefix_extension =
        normal ? d_fft_size * carrier.slots_per_subframe() * 16 / 2048 : 0;
}

std::int64_t OfdmTiming::start(SlotCount slot, int symbol) const
{
    const std::int64_t before = slot * d_carrier.symbols_per_slot() + symbol;
    const int per_half_subframe = 7 * d_carrier.slots_per_subframe();
    const std::int64_t extended = (before + per_half_subframe - 1) / per_half_subframe;
    return before * (d_fft_size + d_prefix) + extended * d_prefix_extension;
}

int OfdmTiming::symbol_length(SlotCount slot, int symbol) const
{
    slot %= d_carrier.slots_per_subframe();
    return static_cast<int>(start(slot, symbol + 1) - start(slot, symbol));
}

int OfdmTiming::prefix_length(SlotCount slot, int symbol) const
{
    return symbol_length(slot, symbol) - d_fft_size;
}

int OfdmTiming::slot_length(SlotCount slot) const
{
    slot %= d_carrier.slots_per_subframe();
    return static_cast<int>(start(slot + 1) - start(slot));
}

gr_complex OfdmTiming::phase_compensation(SlotCount slot, int symbol) const
{
    if (d_carrier.standard == Standard::lte || d_carrier.center_frequency_hz == 0) {
        return 1;
    }
    slot %= d_carrier.slots_per_subframe();
    const auto samples =
        static_cast<double>(start(slot, symbol) + prefix_length(slot, symbol));
    const double turns = d_carrier.center_frequency_hz * samples / sample_rate();
    return gr_complex(phasor(-std::remainder(turns, 1.0)));
}

} // namespace gr::pucch
