// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/simd.h"
#include "sequence/phase.h"
#include <gnuradio/pucch/ofdm.h>

#include <volk/volk.h>

#include <algorithm>

namespace gr::pucch {
namespace {

// LTE's subcarriers sit half a spacing up. TS 36.211 5.6
// Sample n of the result is at time n + first, counted from the end of the prefix.
std::vector<gr_complex> half_shift(const OfdmTiming& timing, int first, int direction)
{
    std::vector<gr_complex> shift;
    if (timing.carrier().is_half_shifted()) {
        for (int n = 0; n < timing.fft_size(); ++n) {
            shift.emplace_back(phasor(0.5 * direction * (n + first) / timing.fft_size()));
        }
    }
    return shift;
}

// Half a carrier is not always whole quads.
PUCCH_CLONES void
scale_into(const gr_complex* x, gr_complex scale, int count, gr_complex* out)
{
    int i = 0;
    for (; i + quad_size <= count; i += quad_size) {
        store(out + i, times(scale, quad_at(x + i)));
    }
    for (; i < count; ++i) {
        out[i] = scale * x[i];
    }
}

PUCCH_CLONES void turn(gr_complex* x, const gr_complex* each, gr_complex all, int count)
{
    int i = 0;
    for (; i + quad_size <= count; i += quad_size) {
        store(x + i, times(times(all, quad_at(each + i)), quad_at(x + i)));
    }
    for (; i < count; ++i) {
        x[i] *= all * each[i];
    }
}

float unitary_scale(const OfdmTiming& timing)
{
    return 1 / std::sqrt(static_cast<float>(timing.fft_size()));
}

} // namespace

OfdmModulator::OfdmModulator(const OfdmTiming& timing)
    : d_timing(timing), d_ifft(timing.fft_size()), d_half_shift(half_shift(timing, 0, 1))
{
    std::fill_n(d_ifft.get_inbuf(), timing.fft_size(), 0); // The guard bands stay so
}

void OfdmModulator::modulate(const gr_complex* elements,
                             SlotCount slot,
                             int symbol,
                             gr_complex* samples)
{
    const int size = d_timing.fft_size();
    const int half = d_timing.carrier().n_subcarriers() / 2;
    const gr_complex scale =
        unitary_scale(d_timing) * d_timing.phase_compensation(slot, symbol);
    gr_complex* bins = d_ifft.get_inbuf();
    scale_into(elements + half, scale, half, bins);
    scale_into(elements, scale, half, bins + size - half);
    d_ifft.execute();

    const int prefix = d_timing.prefix_length(slot, symbol);
    gr_complex* body = samples + prefix;
    if (d_half_shift.empty()) {
        std::copy_n(d_ifft.get_outbuf(), size, body);
        std::copy_n(samples + size, prefix, samples);
    } else { // Half a turn over a symbol makes the prefix the negated tail
        volk_32fc_x2_multiply_32fc(body, d_ifft.get_outbuf(), d_half_shift.data(), size);
        std::transform(samples + size, body + size, samples, std::negate<>());
    }
}

OfdmDemodulator::OfdmDemodulator(const OfdmTiming& timing)
    : d_timing(timing),
      d_fft(timing.fft_size()),
      d_advance((timing.shortest_prefix() + 3) / 4),
      d_half_shift(half_shift(timing, -d_advance, -1))
{
    const int half = timing.carrier().n_subcarriers() / 2;
    for (long k = -half; k < half; ++k) {
        d_slope.push_back(unitary_scale(timing) *
                          gr_complex(root_of_unity(k * d_advance, timing.fft_size())));
    }
}

void OfdmDemodulator::demodulate(const gr_complex* samples,
                                 SlotCount slot,
                                 int symbol,
                                 gr_complex* elements)
{
    const int size = d_timing.fft_size();
    const gr_complex* window = samples + d_timing.prefix_length(slot, symbol) - d_advance;
    if (d_half_shift.empty()) {
        std::copy_n(window, size, d_fft.get_inbuf());
    } else {
        volk_32fc_x2_multiply_32fc(d_fft.get_inbuf(), window, d_half_shift.data(), size);
    }
    d_fft.execute();

    const int half = d_timing.carrier().n_subcarriers() / 2;
    const gr_complex undo = std::conj(d_timing.phase_compensation(slot, symbol));
    gr_complex* bins = d_fft.get_outbuf();
    // In place and then copied, which is quicker into a buffer that another core has
    // read.
    gr_complex* lower = bins + size - half;
    turn(lower, d_slope.data(), undo, half);
    turn(bins, d_slope.data() + half, undo, half);
    std::copy_n(bins, half, std::copy_n(lower, half, elements));
}

} // namespace gr::pucch
