// SPDX-License-Identifier: GPL-3.0-or-later
// How far the channels of a code grid's users spread, and what that leaks into each.
#include "receiver/separation/code_detector_impl.h"

namespace gr::pucch {
namespace {

// A spread is believed beyond the prior's, or of one user, at this many standard
// deviations.
constexpr float clear_spread = 4;
// Below this many, the joint model would give up a user's energy to remove what may not
// be there.
// That takes a crowd of users.
constexpr float proven_spread = 3.5;
constexpr float crowd = 6;
// What that adds to the leakage of a single neighbour, on average.
constexpr float one_sidedness = 1.25;

// The leakage that the users of a patch cause, for each ramp.
struct LeakageMap {
    Lanes by_cover[max_covers][2]; // Then by shift
    Lanes by_shift[n_shifts];      // Then by cover

    PUCCH_INLINE void add(const CodePatch& patch,
                          const Code::Place& from,
                          float across_shifts,
                          float across_covers)
    {
        const float* shares = shift_leakage(from.shift);
        by_cover[from.cover][0] += across_shifts * lanes_at(shares);
        by_cover[from.cover][1] += across_shifts * lanes_at(shares + n_lanes);
        by_shift[from.shift] +=
            across_covers * lanes_at(patch.cover_leakage[from.cover].data());
    }

    PUCCH_INLINE float at(int ramp, const Code::Place& place) const
    {
        return ramp == 0
                   ? reinterpret_cast<const float*>(by_cover[place.cover])[place.shift]
                   : reinterpret_cast<const float*>(&by_shift[place.shift])[place.cover];
    }
};

} // namespace

// The probe sees the tangent of a phase slope, roughly; the root undoes its cubic
// term.
PUCCH_INLINE void CodeDetector::to_offsets(int ramp, float radians_per_unit, int length)
{
    const float bend = static_cast<float>(length * length) / 30;
    for (int u = 0; u < d_n_users; u += n_lanes) {
        const Lanes slope =
            lanes_at(d_slope[ramp] + u) /
            greater(lanes_at(d_slope_weight[ramp] + u), broadcast(1e-9F * d_total));
        store(d_slope[ramp] + u,
              slope / (radians_per_unit * root(1 + bend * slope * slope)));
    }
}

// Cancelling the present users takes some of each ramp along. `seen` is the share
// left.
PUCCH_CLONES void CodeDetector::measure_ramps(Scratch scratch)
{
    const float per_patch = 1 / static_cast<float>(d_patches.size);
    for (int p = 0; p < d_patches.size; ++p) {
        const CodePatch& patch = d_grid.patches[p];
        CodeTransform& transform = d_patches[p];
        LeakageMap hidden{};
        for (int u = 0; u < d_n_users; ++u) {
            const Code::Place& place = d_choices[u].code->places[p];
            transform.set_value(place, d_choices[u].value, d_present[u] > 0);
            hidden.add(patch, place, d_present[u], d_present[u]);
        }
        transform.probe(scratch);
        const float deviations[] = { subcarrier_deviation, patch.time_deviation };
        for (int u = 0; u < d_n_users; ++u) {
            const Code::Place& place = d_choices[u].code->places[p];
            const float energy =
                transform.own_energy(place) +
                2 * (std::conj(d_choices[u].value) * transform.vote(place)).real();
            for (int r = 0; r < n_ramps; ++r) {
                const float seen =
                    std::max(1 - patch.mean_overlap * hidden.at(r, place), 0.1F);
                d_seen[r][u] += per_patch * seen;
                d_ramp_energy[r][u] += transform.ramp_energy(r, place);
                d_slope[r][u] += deviations[r] * transform.ramp_slope(r, place);
                d_slope_weight[r][u] += deviations[r] * deviations[r] * seen * energy;
            }
        }
    }
    to_offsets(0, -d_grid.radians_per_s, n_shifts);
    to_offsets(1, d_grid.radians_per_hz, d_grid.patches.front().area.n_symbols);
}

// Replaces each user's ramp energy by an estimate of the true one, relative to the
// noise. The prior's spread holds until the users together show that it is less, or
// clearly more.
// Returns whether they show any.
PUCCH_INLINE bool CodeDetector::estimate_spread(int ramp, float noise)
{
    const auto n_lines = static_cast<float>(d_n_lines);
    const float share = d_grid.patches.front().ramp_shares[ramp];
    Lanes excess{};
    Lanes expected{};
    Lanes variance{};
    for (int u = 0; u < d_n_users; u += n_lanes) {
        const Lanes seen = lanes_at(d_seen[ramp] + u);
        const Lanes snr = lanes_at(d_present + u) * lanes_at(d_energy + u) / noise;
        const Lanes own = lanes_at(d_ramp_energy[ramp] + u) / noise - seen * n_lines;
        store(d_ramp_energy[ramp] + u, own);
        excess += snr * own;
        expected += snr * snr * seen * seen;
        variance += snr * snr * seen * seen * n_lines;
    }
    const float deviation = std::sqrt(sum_of(variance));
    const float per_expected = 1 / std::max(sum_of(expected), 1e-9F);
    const float common = std::max(
        std::min((std::max(sum_of(excess), 0.0F) + deviation / 4) * per_expected, share),
        (sum_of(excess) - clear_spread * deviation) * per_expected);
    for (int u = 0; u < d_n_users; u += n_lanes) {
        const Lanes seen = greater(lanes_at(d_seen[ramp] + u), broadcast(0.1F));
        const Lanes own = lanes_at(d_ramp_energy[ramp] + u);
        const Lanes clear = own > clear_spread * std::sqrt(n_lines) * seen
                                ? own / (seen * seen)
                                : Lanes{};
        store(d_ramp_energy[ramp] + u,
              lanes_at(d_present + u) *
                  greater(clear, common * lanes_at(d_energy + u) / noise));
    }
    const float crowding = std::min(d_n_present / crowd, 1.0F);
    return sum_of(excess) > proven_spread * crowding * crowding * deviation;
}

PUCCH_CLONES void CodeDetector::measure_leakage()
{
    Lanes in_residual{};
    float is_proven[n_ramps];
    for (int r = 0; r < n_ramps; ++r) {
        is_proven[r] = estimate_spread(r, d_residual / d_residual_dimensions) ? 1 : 0;
        for (int u = 0; u < d_n_users; u += n_lanes) {
            in_residual += lanes_at(d_ramp_energy[r] + u) * lanes_at(d_seen[r] + u);
        }
    }
    d_noise_share = std::max(1 - sum_of(in_residual) / d_residual_dimensions, 0.0F);
    // The search picks the value that the leakage suits best, but no value suits many
    // neighbours, and their echoes even out.
    const float fullness = std::min(d_n_present / n_shifts, 1.0F);
    const float overlap = (1 - fullness) * one_sidedness +
                          fullness * (1 + d_grid.patches.front().mean_overlap) / 2;
    const float per_line = overlap / static_cast<float>(d_n_lines * d_patches.size);
    for (int p = 0; p < d_patches.size; ++p) {
        LeakageMap map{};
        for (int u = 0; u < d_n_users; ++u) {
            map.add(d_grid.patches[p],
                    d_choices[u].code->places[p],
                    d_ramp_energy[0][u],
                    d_ramp_energy[1][u]);
        }
        for (int u = 0; u < d_n_users; ++u) {
            const Code::Place& place = d_choices[u].code->places[p];
            for (int r = 0; r < n_ramps; ++r) {
                d_leakage[u] += per_line * map.at(r, place);
                d_proven_leakage[u] += per_line * map.at(r, place) * is_proven[r];
            }
        }
    }
}

} // namespace gr::pucch
