// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/offsets.h"
#include "receiver/significance.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// Four subcarriers apart, every comb meets itself, and delays are unambiguous up to
// nearly two prefixes either way.
constexpr int subcarrier_lag = 4;

constexpr double memory_occasions = 64;

} // namespace

Vector rotation(const Carrier& carrier, const Area& area, const Offsets& offsets)
{
    const Complex per_subcarrier = phasor(-offsets.timing_s * carrier.scs_hz());
    const Complex per_symbol = phasor(offsets.frequency_hz * carrier.symbol_duration_s());
    Vector turned(area.size());
    turned[0] = 1;
    for (Index i = 1; i < turned.size(); ++i) {
        turned[i] = i < area.n_subcarriers ? turned[i - 1] * per_subcarrier
                                           : turned[i - area.n_subcarriers] * per_symbol;
    }
    return turned;
}

Offsets measure_offsets(const Carrier& carrier,
                        const Receptions& receptions,
                        const std::vector<Vector>& patterns,
                        double snr)
{
    Complex across_subcarriers = 0;
    double turns = 0; // Per symbol, weighted
    double weight = 0;
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        const Hop& hop = *receptions[i].hop;
        const Index width = hop.area.n_subcarriers;
        const Index half = hop.area.n_symbols / 2;
        const auto smooth = hop.modes->frequency.leftCols(
            hop.modes->extent(hop.modes->rank(snr / 8)).front());
        Complex across_symbols = 0;
        for (const auto antenna : receptions[i].elements.colwise()) {
            const Matrix gains = patterns[i].conjugate().cwiseProduct(antenna).reshaped(
                width, hop.area.n_symbols);
            const Vector mean = gains.rowwise().sum();
            across_subcarriers +=
                mean.head(width - subcarrier_lag).dot(mean.tail(width - subcarrier_lag));
            across_symbols +=
                inner(smooth, gains.leftCols(half).rowwise().sum())
                    .col(0)
                    .dot(inner(smooth, gains.rightCols(half).rowwise().sum()).col(0));
        }
        const auto lag = static_cast<double>(hop.area.n_symbols - half);
        turns += std::abs(across_symbols) * lag * std::arg(across_symbols) / (2 * pi);
        weight += std::abs(across_symbols) * lag * lag;
    }
    return { -std::arg(across_subcarriers) / (2 * pi * subcarrier_lag * carrier.scs_hz()),
             weight > 0 ? turns / weight / carrier.symbol_duration_s() : 0 };
}

std::optional<double> find_delay(const Receptions& receptions, double log_level)
{
    const Modes& modes = *receptions.front().hop->modes;
    RealVector matched = RealVector::Zero(modes.delays_s.size());
    Spectrum spectrum;
    for (const Reception& reception : receptions) {
        const Hop& hop = *reception.hop;
        const double dmrs_energy = hop.dmrs.squaredNorm();
        for (const auto antenna : reception.elements.colwise()) {
            const Vector gains = hop.dmrs.conjugate()
                                     .cwiseProduct(antenna)
                                     .reshaped(hop.area.n_subcarriers, hop.area.n_symbols)
                                     .rowwise()
                                     .sum();
            matched += inner(modes.steering, gains).cwiseAbs2() / dmrs_energy;
        }
        spectrum.lines.push_back({ 1, 0 });
        spectrum.energy += reception.elements.squaredNorm();
        spectrum.dimensions += static_cast<double>(hop.n_elements);
        spectrum.n_rx = static_cast<int>(reception.elements.cols());
    }
    Index best = 0;
    spectrum.lines.front().energy = matched.maxCoeff(&best); // The lines weigh alike
    if (log_p_value(spectrum, 1) + std::log(matched.size()) > log_level) {
        return std::nullopt;
    }
    return modes.delays_s[best];
}

OffsetTracker::OffsetTracker(const Carrier& carrier)
    : d_timing(0.3 * prior_delay_s(carrier), 0.5 * prior_delay_s(carrier)),
      d_frequency(0, 0.2 * prior_doppler_hz(carrier))
{
}

void OffsetTracker::add(const Offsets& measured)
{
    d_timing.add(measured.timing_s);
    d_frequency.add(measured.frequency_hz);
}

void OffsetTracker::Average::add(double value)
{
    d_count = std::min(d_count + 1, memory_occasions);
    const double step = value - d_mean;
    d_mean += step / d_count;
    d_variance += (step * (value - d_mean) - d_variance) / d_count;
}

double OffsetTracker::Average::centre() const
{
    if (d_count == 0) {
        return 0;
    }
    // A few measurements say little of their own scatter, so some is assumed.
    const double variance = d_variance + 4 * d_tolerance * d_tolerance / d_count;
    const double doubt = 2 * std::sqrt(variance / d_count);
    return std::abs(d_mean - d_usual) > d_tolerance + doubt ? d_mean - d_usual : 0;
}

} // namespace gr::pucch
