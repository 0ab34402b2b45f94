// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/energy_test.h"

#include "receiver/decision/significance.h"
#include <cstring>
#include <numeric>

namespace gr::pucch {

namespace {

// The table is over the odds of the share, at the floats that have only their leading
// bits set: 16 points to an octave, which interpolate within 0.5 % of the probability.
constexpr int dropped_bits = 19;
constexpr float least_odds = 1.0F / (1 << 16);
constexpr float most_odds = 1 << 17;

// Noise of any covariance gives a hypothesis these odds too rarely to matter.
constexpr float odds_beyond_colour = 2;

// Another cell's PUCCH is not random. In some slots it matches a hypothesis this much
// better than noise does on average, or by a tenth of a short hop. Up to there, its
// antenna counts as if it had just the mean. qa_field.py holds this.
constexpr double interferer_match = 8;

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

// The lines of a test.
struct Lines {
    Span<const int> ranks;     // By hop
    Span<const float> weights; // Hop by hop; the largest is 1
    float dimensions;          // Of its law, for each antenna
};

void scale_to_top(Span<float> weights)
{
    const float top = *std::max_element(weights.begin(), weights.end());
    for (float& weight : weights) {
        weight = top > 0 ? weight / top : 1;
    }
}

// The scatter matrix of a hop's elements, with its lines at the level of the other noise.
Scatter scatter_of(const ModeFit& fit, int rank, Scratch& scratch)
{
    const Reception& reception = fit.reception();
    Scatter all(reception.n_rx, scratch);
    fit.is_on_dmrs() ? all.add_dmrs(fit)
                     : all.add(reception.elements, reception.hop->area.size());
    all.dimensions = fit.dimensions();
    for (int m = 0; m < rank && reception.line_noise != 1; ++m) {
        all.remove(fit, m, 1 - 1 / reception.line_noise);
    }
    return all;
}

bool leave_coloured_noise(Fits fits, const Lines& lines, Scratch scratch)
{
    Span<Scatter> rests = scratch.list<Scatter>(fits.size);
    for (int i = 0; i < fits.size; ++i) {
        Scatter& rest = rests.push_back(scatter_of(fits[i], lines.ranks[i], scratch));
        for (int m = 0; m < lines.ranks[i]; ++m) {
            rest.remove(fits[i], m, 1 / fits[i].reception().line_noise);
        }
        rest.dimensions -= static_cast<float>(lines.ranks[i]);
    }
    return colour_of(rests) > clear_colour;
}

float energy_by_wilks(Fits fits, const Lines& lines, Scratch scratch)
{
    double energy = 0;
    const float* weights = lines.weights.data;
    for (int i = 0; i < fits.size; weights += lines.ranks[i++]) {
        Scatter scatter = scatter_of(fits[i], lines.ranks[i], scratch);
        const double floor =
            (scatter.trace() / max_snr + least_energy) / static_cast<float>(scatter.n_rx);
        const auto log_determinant = [&] {
            return Cholesky(scatter.to_matrix(1, floor, scratch), floor)
                .log_determinant();
        };
        const double before = log_determinant();
        const double first_before = scatter.at(0, 0).real() + floor;
        float n_lines = 0;
        for (int m = 0; m < lines.ranks[i]; ++m) {
            scatter.remove(fits[i], m, weights[m] / fits[i].reception().line_noise);
            n_lines += weights[m] * weights[m];
        }
        if (scatter.dimensions <= static_cast<float>(scatter.n_rx)) {
            continue;
        }
        const double factor =
            scatter.dimensions - (static_cast<float>(scatter.n_rx) + n_lines) / 2;
        energy += factor * (before - log_determinant());
        if (fits[i].reception().noise == NoiseKind::interfered) {
            const double own =
                factor * std::log(first_before /
                                  (std::max(scatter.at(0, 0).real(), 0.0F) + floor));
            const double mean = std::accumulate(weights, weights + lines.ranks[i], 0.0);
            energy += mean - std::min(own,
                                      mean + std::min(interferer_match,
                                                      scatter.dimensions / 10.0));
        }
    }
    return static_cast<float>(energy);
}

// The odds T / (1 - T) that white noise with the law's dimensions would have to show, to
// be as surprising.
float odds_of(Fits fits, const Lines& lines, const NoiseBelief& belief, Scratch scratch)
{
    float explained = 0;
    float total = 0;
    float dimensions = 0;
    float n_lines = 0;
    NoiseKind noise = NoiseKind::white;
    const float* weight = lines.weights.data;
    for (int i = 0; i < fits.size; ++i) {
        const Reception& reception = fits[i].reception();
        const float scale = 1 / reception.line_noise;
        total += fits[i].received_energy();
        for (int m = 0; m < lines.ranks[i]; ++m, ++weight) {
            explained += scale * *weight * fits[i].energy(m);
            total -= (1 - scale) * fits[i].energy(m);
            n_lines += *weight * *weight;
        }
        dimensions += fits[i].dimensions();
        noise = std::max(noise, reception.noise);
    }
    const auto n_rx = static_cast<float>(fits.front().reception().n_rx);
    float rest = std::max(total - explained, total / most_odds);
    if (!(rest > 0)) {
        return least_odds;
    }

    const auto factor_for = [&](float count) {
        return std::max(count - (n_rx * n_lines + 1) / 2, 0.5F);
    };
    float energy = 0;
    if (noise >= NoiseKind::coloured ||
        (noise == NoiseKind::unproven && explained < odds_beyond_colour * rest &&
         leave_coloured_noise(fits, lines, scratch))) {
        energy = energy_by_wilks(fits, lines, scratch);
    } else {
        float count = n_rx * dimensions;
        if (const float free = std::max(count - n_rx * n_lines, 1.0F);
            explained < odds_beyond_belief * rest && belief.admits(rest / free, free)) {
            rest += belief.dimensions * belief.power;
            count += belief.dimensions;
        } else if (dimensions == lines.dimensions) {
            return std::clamp(explained / rest, least_odds, most_odds);
        }
        energy = factor_for(count) * std::log(1 + explained / rest);
    }
    const float exponent = std::min(energy / factor_for(n_rx * lines.dimensions), 12.0F);
    return std::clamp(std::exp(exponent) - 1, least_odds, most_odds);
}

float log_tail(const Lines& lines, int n_rx, double odds)
{
    return static_cast<float>(
        EnergyShare(lines.weights, lines.dimensions, n_rx).log_tail(odds / (1 + odds)));
}

} // namespace

float log_p_value(Fits fits, float snr, Scratch scratch)
{
    Span<int> ranks = scratch.list<int>(fits.size);
    int room = 0;
    for (ModeFit& fit : fits) {
        room += ranks.push_back(fit.extend(snr));
    }
    Span<float> weights = scratch.list<float>(room);
    float dimensions = 0;
    for (int i = 0; i < fits.size; ++i) {
        for (int m = 0; m < ranks[i]; ++m) {
            weights.push_back(
                wiener_weight(snr * fits[i].modes().list[m].power * fits[i].pivot(m)));
        }
        dimensions += fits[i].dimensions();
    }
    scale_to_top(weights);
    const Lines lines{ ranks, weights, dimensions };
    return log_tail(
        lines, fits.front().reception().n_rx, odds_of(fits, lines, {}, scratch));
}

EnergyTest::EnergyTest(const std::vector<const Hop*>& hops,
                       int n_rx,
                       float snr,
                       int max_rank)
    : d_n_rx(n_rx), d_snr(snr), d_table(point_below(most_odds) + 2, NAN)
{
    for (const Hop* hop : hops) {
        const HopShape& shape = *d_shapes.emplace_back(hop->shape);
        d_ranks.push_back(std::min(shape.rank(snr), max_rank));
        for (int m = 0; m < d_ranks.back(); ++m) {
            d_weights.push_back(wiener_weight(snr * shape.gains[m]));
        }
        d_dimensions += static_cast<float>(shape.n_elements);
    }
    scale_to_top({ d_weights.data(), static_cast<int>(d_weights.size()) });
}

bool EnergyTest::is_regular(Fits fits) const
{
    return std::equal(fits.begin(),
                      fits.end(),
                      d_shapes.begin(),
                      d_shapes.end(),
                      [](const ModeFit& fit, const HopShape* shape) {
                          return &fit.modes() == &shape->modes;
                      });
}

float EnergyTest::at_point(int point)
{
    if (std::isnan(d_table[point])) {
        const std::uint32_t bits = pattern_of(least_odds) + (point << dropped_bits);
        float odds = 0;
        std::memcpy(&odds, &bits, sizeof(odds));
        d_table[point] = log_tail(
            { span_of(d_ranks), span_of(d_weights), d_dimensions }, d_n_rx, odds);
    }
    return d_table[point];
}

float EnergyTest::log_p_value(Fits fits, const NoiseBelief& belief, Scratch scratch)
{
    if (!is_regular(fits)) {
        return pucch::log_p_value(fits, d_snr, scratch);
    }
    for (int i = 0; i < fits.size; ++i) {
        fits[i].extend(d_snr, d_ranks[i]);
    }
    const float odds = odds_of(
        fits, { span_of(d_ranks), span_of(d_weights), d_dimensions }, belief, scratch);
    const int point = point_below(odds);
    const float along = static_cast<float>(pattern_of(odds) % (1U << dropped_bits)) /
                        (1U << dropped_bits);
    const float below = at_point(point);
    return below + along * (at_point(point + 1) - below);
}

} // namespace gr::pucch
