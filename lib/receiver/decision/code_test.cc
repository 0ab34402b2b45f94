// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/code_test.h"

namespace gr::pucch {

namespace {

// Beside this many elements, the noise power is as good as known.
constexpr float many_dimensions = 2000;

// Evidence ends at 40 dB for each element, so that rounding does not show in the metric.
constexpr float most_nats = 9.2;

// With fewer elements of noise than a PRB has, a slot needs the belief.
constexpr float fewest_dimensions = 12;

// The logarithm of the chance that noise puts `odds` times as much energy into `n_lines`
// dimensions as into `n_rest` others: the tail of a beta law, which is a finite sum.
PUCCH_INLINE Lanes log_tail(Lanes odds, int n_lines, Lanes n_rest)
{
    const Lanes share = odds / (1 + odds);
    Lanes sum = broadcast(1);
    for (int k = n_lines - 1; k > 0; --k) {
        sum = 1 + sum * (share * (n_rest + static_cast<float>(k - 1)) *
                         (1 / static_cast<float>(k)));
    }
    return lesser(logarithm(lesser(sum, broadcast(1e37F))) - n_rest * logarithm(1 + odds),
                  Lanes{});
}

// By Wilks' lambda, as in energy_test.h. Whitening has made the patch's residual white,
// at `level`.
float energy_in_known_noise(float energy,
                            float pooled,
                            const PatchEvidence& patch,
                            int n_rx)
{
    const auto antennas = static_cast<float>(n_rx);
    const float level = std::max(patch.residual / (antennas * patch.dimensions), 1e-3F);
    const float others = std::max(patch.dimensions - pooled * energy / level, 1e-3F);
    const float factor = patch.dimensions - pooled - (antennas - 1) / 2;
    return patch.dimensions > antennas ? factor * std::log(1 + energy / (level * others))
                                       : 0;
}

} // namespace

PUCCH_CLONES void test_codes(Span<const CodeChoice> choices,
                             Span<const PatchEvidence> evidence,
                             int n_rx,
                             const NoiseBelief& belief,
                             bool is_coloured,
                             float* log_p,
                             Scratch scratch)
{
    float residual = 0;
    float dimensions = 0;
    for (const PatchEvidence& patch : evidence) {
        residual += patch.residual;
        dimensions += static_cast<float>(n_rx) * patch.dimensions;
    }
    const float least_log_p = -most_nats * std::max(dimensions, fewest_dimensions);
    const int room = round_up(choices.size, n_lanes);
    float* energies = scratch.filled<float>(3 * room).data;
    float* pooled_energies = energies + room;
    float* pooled_lines = pooled_energies + room;
    for (int i = 0; i < choices.size; ++i) {
        for (int p = 0; p < evidence.size; ++p) {
            const Code::Place& place = choices[i].code->places[p];
            const float pooled = evidence[p].covers[place.cover].pooled.real(place.shift);
            const float energy = choices[i].energies[p];
            energies[i] += is_coloured
                               ? energy_in_known_noise(energy, pooled, evidence[p], n_rx)
                               : energy;
            pooled_energies[i] += pooled * energy;
            pooled_lines[i] += pooled;
        }
    }
    for (int i = 0; i < room; i += n_lanes) {
        Lanes n_rest = broadcast(many_dimensions);
        Lanes rest = n_rest;
        if (!is_coloured) {
            n_rest = dimensions - static_cast<float>(n_rx) * lanes_at(pooled_lines + i);
            rest = residual - lanes_at(pooled_energies + i);
            const IntLanes is_beyond =
                (lanes_at(energies + i) > odds_beyond_belief * rest) &
                (n_rest > fewest_dimensions);
            const Lanes believed = is_beyond ? Lanes{} : broadcast(belief.dimensions);
            n_rest = greater(n_rest + believed, broadcast(0.5));
            // The cells' noise is never below what rounding causes, nor the residual far
            // below that.
            rest = greater(rest + believed * belief.power, 0.1F * n_rest);
        }
        store(
            log_p + i,
            greater(log_tail(lanes_at(energies + i) / rest, n_rx * evidence.size, n_rest),
                    broadcast(least_log_p)));
    }
}

} // namespace gr::pucch
