// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/significance.h"
#include "sequence/phase.h"

#include <algorithm>

namespace gr::pucch {
namespace {

double normal_tail(double z) { return std::erfc(z * sqrt_half) / 2; }

} // namespace

EnergyShare::EnergyShare(Span<const float> weights, double dimensions, int n_rx)
    : d_weights(weights),
      d_n_rx(n_rx),
      d_rest_dimensions(n_rx * std::max(dimensions - weights.size, 0.5))
{
}

EnergyShare::Cumulants EnergyShare::cumulants(double share, double tilt) const
{
    Cumulants sum{};
    const auto add = [&](double shape, double scale) {
        const double tilted = scale / (1 - tilt * scale);
        sum.slope += shape * tilted;
        sum.curvature += shape * tilted * tilted;
        sum.third += 2 * shape * tilted * tilted * tilted;
        sum.fourth += 6 * shape * tilted * tilted * tilted * tilted;
    };
    add(d_rest_dimensions, -share);
    for (const double weight : d_weights) {
        add(d_n_rx, weight - share);
    }
    return sum;
}

// Newton's method on the slope, which rises from one pole to the other; bisection keeps
// it between them. The start is the root for the strongest line alone.
double EnergyShare::saddle_point(double share) const
{
    const double top = *std::max_element(d_weights.begin(), d_weights.end()) - share;
    double low = -1 / share;
    double high = 1 / top;
    double tilt =
        (d_rest_dimensions * high + d_n_rx * low) / (d_rest_dimensions + d_n_rx);
    for (int step = 0; step < 100; ++step) {
        const Cumulants at = cumulants(share, tilt);
        if (at.slope * at.slope < 1e-12 * at.curvature) {
            break;
        }
        (at.slope > 0 ? high : low) = tilt;
        tilt -= at.slope / at.curvature;
        if (!(tilt > low && tilt < high)) {
            tilt = (low + high) / 2;
        }
    }
    return tilt;
}

// The saddlepoint approximation of Lugannani and Rice, with its second-order term.
double EnergyShare::log_tail(double share) const
{
    if (d_weights.empty() || !(share > 1e-12)) {
        return 0;
    }
    share = std::min(share,
                     (1 - 1e-9) * *std::max_element(d_weights.begin(), d_weights.end()));
    const double tilt = saddle_point(share);
    double exponent = d_rest_dimensions * std::log1p(tilt * share);
    for (const double weight : d_weights) {
        exponent += d_n_rx * std::log1p(-tilt * (weight - share));
    }
    const double w = std::copysign(std::sqrt(std::max(2 * exponent, 0.0)), tilt);
    const Cumulants at = cumulants(share, tilt);
    const double u = tilt * std::sqrt(at.curvature);
    const double skew = at.third / (at.curvature * std::sqrt(at.curvature));
    const double kurtosis = at.fourth / (at.curvature * at.curvature);
    const double log_density = -w * w / 2 - std::log(2 * pi) / 2;
    if (std::abs(w) < 0.02) { // At the mean the terms below are 0 / 0
        return std::log(normal_tail(w) - std::exp(log_density) * skew / 6);
    }
    const double series =
        (1 + kurtosis / 8 - 5 * skew * skew / 24 - skew / (2 * u) - 1 / (u * u)) / u;
    if (w > 30) { // The other terms cancel, and would underflow
        return log_density + std::log(series);
    }
    const double tail =
        normal_tail(w) + std::exp(log_density) * (series - 1 / w + 1 / (w * w * w));
    return std::log(std::clamp(tail, 1e-300, 1.0));
}

double EnergyShare::share_at(double log_probability) const
{
    double low = 0;
    double high = *std::max_element(d_weights.begin(), d_weights.end());
    for (int step = 0; step < 30; ++step) {
        const double middle = (low + high) / 2;
        (log_tail(middle) > log_probability ? low : high) = middle;
    }
    return (low + high) / 2;
}

float log_p_value(const Spectrum& spectrum, float snr, Scratch scratch)
{
    Span<float> weights = scratch.list<float>(spectrum.lines.size);
    double explained = 0;
    double total = spectrum.rest_energy();
    for (const auto& line : spectrum.lines) {
        explained +=
            double{ weights.push_back(wiener_weight(snr * line.gain)) } * line.energy;
        total += line.energy;
    }
    const EnergyShare law(weights, spectrum.dimensions, spectrum.n_rx);
    return total > 0 ? static_cast<float>(law.log_tail(explained / total)) : 0;
}

} // namespace gr::pucch
