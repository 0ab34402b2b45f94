// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/energy_test.h"
#include "receiver/decision/significance.h"

#include <cstring>

namespace gr::pucch {
namespace {

// The table is over the odds of the share, at the floats that have only their leading
// bits set: 16 points to an octave, which interpolate within 0.5 % of the probability.
constexpr int dropped_bits = 19;
constexpr float least_odds = 1.0F / (1 << 16);
constexpr float most_odds = 1 << 17;

std::uint32_t pattern_of(float odds)
{
    std::uint32_t bits = 0;
    std::memcpy(&bits, &odds, sizeof(bits));
    return bits;
}

int point_below(float odds)
{
    return static_cast<int>((pattern_of(odds) - pattern_of(least_odds)) >> dropped_bits);
}

} // namespace

EnergyTest::EnergyTest(const std::vector<const HopShape*>& shapes,
                       int n_rx,
                       float snr,
                       int max_rank)
    : d_shapes(shapes), d_n_rx(n_rx), d_snr(snr), d_table(point_below(most_odds) + 2, NAN)
{
    for (const HopShape* shape : shapes) {
        d_ranks.push_back(std::min(shape->rank(snr), max_rank));
        for (int m = 0; m < d_ranks.back(); ++m) {
            d_weights.push_back(wiener_weight(snr * shape->gains[m]));
        }
        d_dimensions += static_cast<float>(shape->n_elements);
    }
    d_top_weight = *std::max_element(d_weights.begin(), d_weights.end());
}

bool EnergyTest::is_regular(Fits fits) const
{
    return std::equal(fits.begin(),
                      fits.end(),
                      d_shapes.begin(),
                      d_shapes.end(),
                      [](const ModeFit& fit, const HopShape* shape) {
                          return &fit.modes() == &shape->modes &&
                                 fit.reception().noise_share == 1;
                      });
}

float EnergyTest::at_point(int point)
{
    if (std::isnan(d_table[point])) {
        const std::uint32_t bits = pattern_of(least_odds) + (point << dropped_bits);
        float odds = 0;
        std::memcpy(&odds, &bits, sizeof(odds));
        const EnergyShare law(span_of(d_weights), d_dimensions, d_n_rx);
        d_table[point] = static_cast<float>(
            law.log_tail(d_top_weight * double{ odds } / (1.0 + odds)));
    }
    return d_table[point];
}

float EnergyTest::log_p_value(Fits fits, Scratch scratch)
{
    if (!is_regular(fits)) {
        const Spectrum spectrum = spectrum_of(fits, d_snr, scratch);
        return pucch::log_p_value(spectrum, d_snr, scratch);
    }
    float explained = 0;
    float total = 0;
    const float* weight = d_weights.data();
    for (int i = 0; i < fits.size; ++i) {
        for (int m = 0, rank = fits[i].extend(d_snr, d_ranks[i]); m < rank; ++m) {
            explained += *weight++ * fits[i].energy(m);
        }
        total += fits[i].received_energy();
    }
    const float other = d_top_weight * total - explained;
    const float odds = explained < most_odds * other
                           ? std::max(explained / other, least_odds)
                           : most_odds;
    const int point = point_below(odds);
    const float along = static_cast<float>(pattern_of(odds) % (1U << dropped_bits)) /
                        (1U << dropped_bits);
    const float below = at_point(point);
    return below + along * (at_point(point + 1) - below);
}

} // namespace gr::pucch
