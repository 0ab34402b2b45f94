// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/code_detector.h"
#include "kernels/simd.h"
#include "receiver/code_transform.h"

namespace gr::pucch {
namespace {

constexpr int n_ramps = 2; // Over subcarriers, and over symbols
constexpr int max_rounds = 4;
// A spread is believed beyond the prior's, or of one user, at this many standard
// deviations.
constexpr float clear_spread = 4;
// Leakage is known only roughly, and a late echo leaks to one side. A user who is
// detected with this many times its leakage owes nothing to it.
constexpr float leakage_margin = 4;
// What that adds to the leakage of a single neighbour, on average.
constexpr float one_sidedness = 1.25;
// About what the flat mode loses of a user whose offsets are being tracked.
constexpr float offset_loss = 1.3;
// With this share of the evidence that it needs, a user may be found by a finer model.
constexpr float near_miss = 0.8;
constexpr float near_miss_alone = 0.5;
// With this many users present, leakage may double the noise before the joint model pays:
// its cost rises with the square of their number, and what it can remove falls.
constexpr float users_at_doubling = 6;
// The joint model needs this many elements for each user, or it has no room for their
// spread.
constexpr int least_room = 3;

// A number for each user, or for a few more, so that vectors fit.
using Column = float*;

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
    return lesser(logarithm(sum) - n_rest * logarithm(1 + odds), Lanes{});
}

class Detector
{
public:
    PUCCH_INLINE Detector(const CodeGrid& grid,
                          Span<CodeTransform> patches,
                          int n_rx,
                          Scratch& scratch)
        : d_grid(grid),
          d_patches(patches),
          d_n_users(static_cast<int>(grid.users.size())),
          d_n_lines(n_rx * patches.size)
    {
        const int room = round_up(d_n_users, n_lanes);
        const std::initializer_list<Column*> columns = {
            &d_energy,          &d_present,         &d_presence_level, &d_log_p,
            &d_leakage,         &d_safe_log_p,      &d_ramp_energy[0], &d_ramp_energy[1],
            &d_seen[0],         &d_seen[1],         &d_slope[0],       &d_slope[1],
            &d_slope_weight[0], &d_slope_weight[1], &d_snr_db
        };
        float* next = scratch.filled<float>(static_cast<int>(columns.size()) * room).data;
        for (Column* column : columns) {
            *column = std::exchange(next, next + room);
        }
        d_choices = scratch.take<Choice>(d_n_users).data;
        for (int p = 0; p < patches.size; ++p) {
            d_total += patches[p].energy();
            d_n_elements += grid.patches[p].area.size();
            d_quiet += patches[p].quiet_energy();
            d_n_quiet += static_cast<float>(n_rx * n_shifts * grid.patches[p].n_quiet);
        }
        d_dimensions = static_cast<float>(n_rx * d_n_elements);
    }

    PUCCH_INLINE Span<std::optional<Measurement>> run(Scratch& scratch)
    {
        for (int u = 0; u < d_n_users; ++u) {
            choose_code(u);
        }
        find_present();
        measure_ramps(scratch);
        measure_leakage();
        measure_snr();
        const auto measurements = scratch.take<std::optional<Measurement>>(d_n_users);
        for (int u = 0; u < d_n_users; ++u) {
            const UserReceiver& user = *d_grid.users[u];
            const bool is_tracked = !user.tracked_offsets().is_zero();
            if (d_n_present == d_present[u] &&
                (is_tracked || d_log_p[u] < near_miss_alone * user.log_level())) {
                new (&measurements[u]) std::optional<Measurement>();
            } else if (is_in_doubt(u, user.log_level(), is_tracked)) {
                return {};
            } else {
                new (&measurements[u])
                    std::optional<Measurement>({ d_choices[u].uci_bits.data(),
                                                 d_safe_log_p[u],
                                                 d_snr_db[u],
                                                 { d_slope[0][u], d_slope[1][u] } });
            }
        }
        return measurements;
    }

private:
    struct Choice {
        const Code* code;
        gr_complex value;
        std::array<std::uint8_t, 4> uci_bits;
    };

    PUCCH_INLINE void choose_code(int u)
    {
        const Code* codes = d_grid.codes.data();
        float best = -1;
        for (const Code* code = codes + d_grid.first_code[u];
             code != codes + d_grid.first_code[u + 1];
             ++code) {
            float energy = 0;
            gr_complex vote = 0;
            for (int p = 0; p < d_patches.size; ++p) {
                energy += d_patches[p].own_energy(code->places[p]);
                vote += d_patches[p].vote(code->places[p]);
            }
            const auto along = [&](gr_complex axis) PUCCH_LAMBDA {
                return axis.real() * vote.real() + axis.imag() * vote.imag();
            };
            const float votes[] = { along(code->axes[0]), along(code->axes[1]) };
            energy += 2 * (code->n_bits == 0 ? votes[0]
                                             : std::abs(votes[0]) + std::abs(votes[1]));
            if (energy > best) {
                best = energy;
                Choice& choice = d_choices[u];
                choice.code = code;
                choice.uci_bits = code->uci_bits;
                choice.value = code->n_bits == 0
                                   ? code->axes[0]
                                   : std::copysign(1.0F, votes[0]) * code->axes[0] +
                                         std::copysign(1.0F, votes[1]) * code->axes[1];
                for (int k = 0; k < code->n_bits; ++k) {
                    choice.uci_bits[code->payload[k]] = std::signbit(votes[k]) ? 1 : 0;
                }
            }
        }
        d_energy[u] = std::max(best, 0.0F);
        d_present[u] = 1;
        d_presence_level[u] = d_grid.users[u]->log_presence_level();
    }

    // Eight users' evidence against the residual, with the noise in their lines this much
    // higher.
    PUCCH_INLINE Lanes log_p_values(int first, Lanes inflation) const
    {
        const Lanes absent = 1 - lanes_at(d_present + first);
        const Lanes energy = lanes_at(d_energy + first);
        const Lanes rest =
            greater(d_residual - absent * energy, broadcast(d_total / max_snr));
        return log_tail(energy / (rest * inflation),
                        d_n_lines,
                        d_residual_dimensions - absent * static_cast<float>(d_n_lines));
    }

    // In a full PRB no user stands out against all the others, so this starts from
    // everybody.
    PUCCH_INLINE void find_present()
    {
        for (int round = 1;; ++round) {
            Lanes fitted{};
            Lanes count{};
            for (int u = 0; u < d_n_users; u += n_lanes) {
                fitted += lanes_at(d_present + u) * lanes_at(d_energy + u);
                count += lanes_at(d_present + u);
            }
            d_n_present = sum_of(count);
            d_residual = std::max(d_total - sum_of(fitted), d_total / max_snr);
            d_residual_dimensions =
                d_dimensions - d_n_present * static_cast<float>(d_n_lines);
            for (int u = 0; u < d_n_users; u += n_lanes) {
                lanes_at(d_log_p + u) = log_p_values(u, broadcast(1));
            }
            if (round == max_rounds) {
                return;
            }
            Lanes changes{};
            for (int u = 0; u < d_n_users; u += n_lanes) {
                const Lanes present =
                    lanes_at(d_log_p + u) < lanes_at(d_presence_level + u) ? broadcast(1)
                                                                           : Lanes{};
                changes += magnitude(present - lanes_at(d_present + u));
                lanes_at(d_present + u) = present;
            }
            if (sum_of(changes) == 0) {
                return;
            }
        }
    }

    // Cancelling the present users takes some of each ramp along. `seen` is the share
    // left.
    PUCCH_INLINE void measure_ramps(Scratch scratch)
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

    // The probe sees the tangent of a phase slope, roughly; the root undoes its cubic
    // term.
    PUCCH_INLINE void to_offsets(int ramp, float radians_per_unit, int length)
    {
        const float bend = static_cast<float>(length * length) / 30;
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes slope =
                lanes_at(d_slope[ramp] + u) /
                greater(lanes_at(d_slope_weight[ramp] + u), broadcast(1e-9F * d_total));
            lanes_at(d_slope[ramp] + u) =
                slope / (radians_per_unit * root(1 + bend * slope * slope));
        }
    }

    // Replaces each user's ramp energy by an estimate of the true one, relative to the
    // noise. The prior's spread holds until the users together show that it is less, or
    // clearly more.
    PUCCH_INLINE void estimate_spread(int ramp, float noise)
    {
        const auto n_lines = static_cast<float>(d_n_lines);
        const float share = d_grid.patches.front().ramp_shares[ramp];
        Lanes excess{};
        Lanes expected{};
        Lanes variance{};
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes seen = lanes_at(d_seen[ramp] + u);
            const Lanes snr = lanes_at(d_present + u) * lanes_at(d_energy + u) / noise;
            excess +=
                snr * (lanes_at(d_ramp_energy[ramp] + u) =
                           lanes_at(d_ramp_energy[ramp] + u) / noise - seen * n_lines);
            expected += snr * snr * seen * seen;
            variance += snr * snr * seen * seen * n_lines;
        }
        const float deviation = std::sqrt(sum_of(variance));
        const float per_expected = 1 / std::max(sum_of(expected), 1e-9F);
        const float common = std::max(
            std::min((std::max(sum_of(excess), 0.0F) + deviation / 4) * per_expected,
                     share),
            (sum_of(excess) - clear_spread * deviation) * per_expected);
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes seen = greater(lanes_at(d_seen[ramp] + u), broadcast(0.1F));
            const Lanes own = lanes_at(d_ramp_energy[ramp] + u);
            const Lanes clear = own > clear_spread * std::sqrt(n_lines) * seen
                                    ? own / (seen * seen)
                                    : Lanes{};
            lanes_at(d_ramp_energy[ramp] + u) =
                lanes_at(d_present + u) *
                greater(clear, common * lanes_at(d_energy + u) / noise);
        }
    }

    PUCCH_INLINE void measure_leakage()
    {
        Lanes in_residual{};
        for (int r = 0; r < n_ramps; ++r) {
            estimate_spread(r, d_residual / d_residual_dimensions);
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
                d_leakage[u] += per_line * (map.at(0, place) + map.at(1, place));
            }
        }
        // Where the joint model is at hand, it takes the users whom a wider margin fails.
        d_tolerance =
            static_cast<int>(d_n_present) * least_room * d_patches.size > d_n_elements
                ? HUGE_VALF
                : 1 + d_n_present * d_n_present / (users_at_doubling * users_at_doubling);
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes leakage = lanes_at(d_leakage + u);
            const Lanes counted = d_noise_share + leakage > d_tolerance * d_noise_share
                                      ? leakage_margin * leakage
                                      : leakage;
            lanes_at(d_safe_log_p + u) = log_p_values(
                u,
                greater(d_noise_share + (std::isinf(d_tolerance) ? leakage : counted),
                        broadcast(1)));
        }
    }

    // The residual holds leakage too, which shows as a noise above that of the quiet
    // patterns.
    PUCCH_INLINE void measure_snr()
    {
        float noise = d_residual / d_residual_dimensions;
        if (d_n_quiet > 0 &&
            d_quiet / d_n_quiet * (1 + 2 / std::sqrt(d_n_quiet)) < noise) {
            noise = std::max(d_quiet / d_n_quiet, d_total / d_dimensions / max_snr);
        }
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes snr =
                (lanes_at(d_energy + u) / noise - static_cast<float>(d_n_lines)) /
                d_dimensions;
            lanes_at(d_snr_db + u) =
                4.3429448F * logarithm(lesser(greater(snr, broadcast(1 / max_snr)),
                                              broadcast(max_snr)));
        }
    }

    PUCCH_INLINE bool is_in_doubt(int u, float log_level, bool is_tracked) const
    {
        const bool is_disturbed =
            (is_tracked ? offset_loss : 1) * (d_noise_share + d_leakage[u]) >
            d_tolerance * d_noise_share;
        return is_disturbed && d_safe_log_p[u] > log_level &&
               d_log_p[u] <= near_miss * d_noise_share * log_level &&
               !std::isinf(d_tolerance);
    }

    const CodeGrid& d_grid;
    Span<CodeTransform> d_patches;
    int d_n_users;
    int d_n_lines; // Of each user: one for each patch and antenna
    int d_n_elements = 0;
    float d_total = 0;
    float d_dimensions = 0;
    float d_quiet = 0;
    float d_n_quiet = 0;
    float d_n_present = 0;
    float d_residual = 0;
    float d_residual_dimensions = 0;
    float d_noise_share = 1; // Of the residual; the rest is leakage
    float d_tolerance = 1;
    Choice* d_choices;
    Column d_energy, d_present, d_presence_level, d_log_p, d_leakage, d_safe_log_p,
        d_snr_db;
    Column d_ramp_energy[n_ramps], d_seen[n_ramps], d_slope[n_ramps],
        d_slope_weight[n_ramps];
};

// False if single precision cannot work on the elements at this gain.
bool transform_patches(const CodeGrid& grid,
                       const SlotGrids& grids,
                       float gain,
                       Span<CodeTransform> patches,
                       Scratch& scratch)
{
    bool is_usable = true;
    for (int p = 0; p < patches.size; ++p) {
        is_usable &= is_workable(
            (new (&patches[p]) CodeTransform(grid.patches[p], grids, gain, scratch))
                ->energy());
    }
    return is_usable;
}

} // namespace

PUCCH_CLONES Span<std::optional<Measurement>>
detect_codes(const CodeGrid& grid, const SlotGrids& grids, Scratch& scratch)
{
    const auto patches =
        scratch.take<CodeTransform>(static_cast<int>(grid.patches.size()));
    if (!transform_patches(grid, grids, 1, patches, scratch)) {
        float peak = 0;
        for (const CodePatch& patch : grid.patches) {
            peak = std::max(peak, peak_of(grids, patch.area, nullptr));
        }
        if (peak == 0 || std::isinf(peak) ||
            !transform_patches(grid, grids, gain_for(peak), patches, scratch)) {
            return {};
        }
    }
    return Detector(grid, patches, grids.n_rx, scratch).run(scratch);
}

} // namespace gr::pucch
