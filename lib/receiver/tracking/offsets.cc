// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/offsets.h"
#include "kernels/row.h"
#include "receiver/decision/significance.h"
#include "sequence/phase.h"

#include <gnuradio/math.h>

namespace gr::pucch {
namespace {

// Four subcarriers apart, every comb meets itself, and delays are unambiguous up to
// nearly two prefixes either way.
constexpr int subcarrier_lag = 4;

// A band that has more strong patterns than this shows a frequency offset clearly in
// these.
constexpr int most_smooth_patterns = 4;

// In a longer hop, a fast fade can cancel the sum over the symbols. The difference of its
// halves then shows the delay.
constexpr int longest_steady_hop = 7;

constexpr double memory_occasions = 64;

// A fast fade gives each occasion another frequency. A centre on one of them would be
// confirmed from then on, since the measurements fold towards it. So there is no centre
// while they scatter by more than this many cycles in a hop, and it takes a few to tell.
// test_a_fast_fade_is_no_frequency_offset holds both.
constexpr double widest_scatter = 0.25;
constexpr double fewest_for_scatter = 4;

// Each subcarrier's sum over the first symbols, over as many last ones, and over all.
PUCCH_INLINE void sum_symbols(const gr_complex* despread,
                              const Area& area,
                              std::uint32_t symbols,
                              gr_complex* sums)
{
    const std::ptrdiff_t width = area.n_subcarriers;
    const int length = area.n_symbols;
    for (int k = 0; k < width; k += row_size) {
        const auto sum_between = [&](int first, int end) PUCCH_LAMBDA {
            Row sum{};
            for (std::uint32_t left = symbols & ((1U << end) - (1U << first)); left != 0;
                 left &= left - 1) {
                sum += row_at(despread + __builtin_ctz(left) * width + k);
            }
            return sum;
        };
        const Row early = sum_between(0, length / 2);
        const Row late = sum_between(length - length / 2, length);
        store(sums + k, early + late + sum_between(length / 2, length - length / 2));
        store(sums + width + k, early);
        store(sums + 2 * width + k, late);
    }
}

PUCCH_CLONES void add_slopes(const ModeFit& fit,
                             float snr,
                             gr_complex& across_subcarriers,
                             gr_complex& across_symbols,
                             Scratch scratch)
{
    const Area area = fit.reception().hop->area;
    const int width = area.n_subcarriers;
    const Modes& modes = fit.reception().hop->shape->modes;
    const int n_smooth = area.n_symbols > 1
                             ? std::min(modes.list[modes.rank(snr / 8) - 1].n_frequencies,
                                        most_smooth_patterns)
                             : 0;
    gr_complex* sums = scratch.take<gr_complex>(3 * width).data;
    const gr_complex* early = sums + width;
    InnerSum along;
    InnerSum across;
    for (std::ptrdiff_t a = 0; a < fit.reception().n_rx; ++a) {
        sum_symbols(fit.despread() + a * area.size(), area, fit.symbols(), sums);
        for (int k = 0; k + subcarrier_lag < width; k += quad_size) {
            along.add(quad_at(sums + k), quad_at(sums + k + subcarrier_lag));
            if (area.n_symbols > longest_steady_hop) {
                const auto change = [&](int at) PUCCH_LAMBDA {
                    return quad_at(early + at) - quad_at(early + width + at);
                };
                along.add(change(k), change(k + subcarrier_lag));
            }
        }
        for (int j = 0; j < n_smooth; j += 2) {
            const auto product = [&](int pattern, const gr_complex* half) PUCCH_LAMBDA {
                return pattern < n_smooth
                           ? partial_product(modes.frequency(pattern), half, width)
                           : Quad{};
            };
            const Quad parts[] = { product(j, early),
                                   product(j + 1, early),
                                   product(j, early + width),
                                   product(j + 1, early + width) };
            const Quad halves = totals_of(parts);
            across.add(halves * Quad{ 1, 1, 1, 1, 0, 0, 0, 0 }, swapped<4>(halves));
        }
    }
    across_subcarriers += along.total();
    across_symbols += across.total();
}

float turns_of(gr_complex x) { return fast_atan2f(x) * static_cast<float>(0.5 / pi); }

PUCCH_CLONES void add_matches(const ModeFit& fit, Span<float> matched, Scratch scratch)
{
    const Hop& hop = *fit.reception().hop;
    const int width = hop.area.n_subcarriers;
    gr_complex* sums = scratch.take<gr_complex>(3 * width).data;
    const float scale =
        1 / (static_cast<float>(hop.shape->n_dmrs) * hop.shape->dmrs_power);
    for (std::ptrdiff_t a = 0; a < fit.reception().n_rx; ++a) {
        sum_symbols(fit.despread() + a * hop.area.size(), hop.area, fit.symbols(), sums);
        const gr_complex* steering = hop.shape->steering.data();
        for (float& energy : matched) {
            energy += scale * std::norm(inner_product(steering, sums, width));
            steering += width;
        }
    }
}

} // namespace

Offsets measure_offsets(const Carrier& carrier, Fits fits, float snr, Scratch scratch)
{
    gr_complex across_subcarriers = 0;
    double turns = 0; // Per symbol, weighted
    double weight = 0;
    for (const ModeFit& fit : fits) {
        gr_complex across_symbols = 0;
        add_slopes(fit, snr, across_subcarriers, across_symbols, scratch);
        if (const int length = fit.reception().hop->area.n_symbols; length > 1) {
            const int lag = length - length / 2;
            const double size = lag * std::sqrt(std::norm(Complex(across_symbols)));
            turns += size * turns_of(across_symbols);
            weight += size * lag;
        }
    }
    return { -turns_of(across_subcarriers) / (subcarrier_lag * carrier.scs_hz()),
             weight > 0 ? turns / (weight * carrier.symbol_duration_s()) : 0 };
}

std::optional<double> find_delay(Fits dmrs, float log_level, Scratch scratch)
{
    const std::vector<double>& delays_s = dmrs.front().reception().hop->shape->delays_s;
    const Span<float> matched = scratch.filled<float>(static_cast<int>(delays_s.size()));
    Spectrum spectrum{ scratch.filled<Spectrum::Line>(dmrs.size, { 1, 0 }) };
    for (const ModeFit& fit : dmrs) {
        add_matches(fit, matched, scratch);
        spectrum.energy += fit.received_energy();
        spectrum.dimensions += static_cast<float>(fit.reception().hop->shape->n_dmrs);
        spectrum.n_rx = fit.reception().n_rx;
    }
    const float* best = std::max_element(matched.begin(), matched.end());
    spectrum.lines.front().energy = *best; // The lines weigh alike
    if (log_p_value(spectrum, 1, scratch) + std::log(matched.size) > log_level) {
        return std::nullopt;
    }
    return delays_s[best - matched.begin()];
}

OffsetTracker::OffsetTracker(const Carrier& carrier)
    : d_timing{ 0.3 * prior_delay_s(carrier), 0.5 * prior_delay_s(carrier) },
      d_frequency{ 0, 0.2 * prior_doppler_hz(carrier) },
      d_symbol_s(carrier.symbol_duration_s())
{
}

void OffsetTracker::add(const Offsets& measured, int hop_symbols)
{
    if (d_count < memory_occasions) {
        d_weight = 1 / ++d_count;
    }
    d_centre = { d_timing.add(measured.timing_s, d_weight),
                 d_frequency.add(measured.frequency_hz, d_weight) };
    if (d_count < fewest_for_scatter ||
        std::sqrt(d_frequency.variance) * hop_symbols * d_symbol_s > widest_scatter) {
        d_centre.frequency_hz = 0;
    }
}

double OffsetTracker::Average::add(double value, double weight)
{
    const double step = value - mean;
    mean += weight * step;
    variance += weight * (step * (value - mean) - variance);
    // A few measurements say little of their own scatter, so some is assumed.
    const double doubt_squared =
        4 * weight * (variance + 4 * weight * tolerance * tolerance);
    const double excess = std::abs(mean - usual) - tolerance;
    return excess * std::abs(excess) > doubt_squared ? mean - usual : 0;
}

} // namespace gr::pucch
