// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/code_detector.h"
#include "receiver/separation/code_detector_impl.h"

namespace gr::pucch {
namespace {

constexpr int max_rounds = 4;
// Leakage is known only roughly, and a late echo leaks to one side. A user who is
// detected with this many times its leakage owes nothing to it.
constexpr float leakage_margin = 4;
// About what the flat mode loses of a user whose offsets are being tracked.
constexpr float offset_loss = 1.3;
// From the level of presence to about that of a usual false_alarm.
constexpr float presence_margin = 3.5;
// With this share of the evidence that it needs, a user may be found by a finer model.
constexpr float near_miss = 0.8;
constexpr float near_miss_alone = 0.5;
// With this many users present, leakage may double the noise before the joint model pays:
// its cost rises with the square of their number and then the cube, and what it can
// remove falls.
constexpr float users_at_doubling = 6;
// The joint model needs this many elements for each user, or it has no room for their
// spread.
constexpr int least_room = 3;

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

PUCCH_INLINE CodeDetector::CodeDetector(const CodeGrid& grid,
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
        &d_energy,         &d_present,         &d_presence_level,  &d_log_p,
        &d_leakage,        &d_proven_leakage,  &d_safe_log_p,      &d_ramp_energy[0],
        &d_ramp_energy[1], &d_seen[0],         &d_seen[1],         &d_slope[0],
        &d_slope[1],       &d_slope_weight[0], &d_slope_weight[1], &d_snr_db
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

PUCCH_INLINE void CodeDetector::choose_code(int u)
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
        energy +=
            2 * (code->n_bits == 0 ? votes[0] : std::abs(votes[0]) + std::abs(votes[1]));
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
PUCCH_INLINE Lanes CodeDetector::log_p_values(int first, Lanes inflation) const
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
PUCCH_INLINE void CodeDetector::find_present()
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
            store(d_log_p + u, log_p_values(u, broadcast(1)));
        }
        if (round == max_rounds) {
            return;
        }
        Lanes changes{};
        for (int u = 0; u < d_n_users; u += n_lanes) {
            const Lanes present = lanes_at(d_log_p + u) < lanes_at(d_presence_level + u)
                                      ? broadcast(1)
                                      : Lanes{};
            changes += magnitude(present - lanes_at(d_present + u));
            store(d_present + u, present);
        }
        if (sum_of(changes) == 0) {
            return;
        }
    }
}

PUCCH_INLINE void CodeDetector::allow_for_leakage()
{
    // Where the joint model is at hand, it takes the users whom a wider margin fails.
    const float crowding = d_n_present / users_at_doubling;
    const bool has_room =
        static_cast<int>(d_n_present) * least_room * d_patches.size <= d_n_elements;
    d_tolerance =
        has_room ? 1 + crowding * crowding * std::max(crowding, 1.0F) : HUGE_VALF;
    for (int u = 0; u < d_n_users; u += n_lanes) {
        const Lanes leakage = lanes_at(d_leakage + u);
        const Lanes counted =
            d_noise_share + lanes_at(d_proven_leakage + u) > d_tolerance * d_noise_share
                ? leakage_margin * leakage
                : leakage;
        store(d_safe_log_p + u,
              log_p_values(
                  u,
                  greater(d_noise_share + (std::isinf(d_tolerance) ? leakage : counted),
                          broadcast(1))));
    }
}

// The residual holds leakage too, which shows as a noise above that of the quiet
// patterns.
PUCCH_INLINE void CodeDetector::measure_snr()
{
    float noise = d_residual / d_residual_dimensions;
    if (d_n_quiet > 0 && d_quiet / d_n_quiet * (1 + 2 / std::sqrt(d_n_quiet)) < noise) {
        const float quiet =
            std::max(d_quiet / d_n_quiet, d_total / d_dimensions / max_snr);
        d_noise_share = std::min(d_noise_share, quiet / noise);
        noise = quiet;
    }
    for (int u = 0; u < d_n_users; u += n_lanes) {
        const Lanes snr =
            (lanes_at(d_energy + u) / noise - static_cast<float>(d_n_lines)) /
            d_dimensions;
        store(d_snr_db + u,
              4.3429448F * logarithm(lesser(greater(snr, broadcast(1 / max_snr)),
                                            broadcast(max_snr))));
    }
}

PUCCH_INLINE bool
CodeDetector::is_in_doubt(int u, const UserReceiver& user, bool is_tracked) const
{
    // A lax false_alarm lets a user pass whose bits the leakage has made.
    const float log_level = user.log_level();
    const float log_sure_level =
        std::min(log_level, user.log_presence_level() + presence_margin);
    const bool is_disturbed = (is_tracked ? offset_loss : 1) *
                                  std::max(d_noise_share + d_proven_leakage[u], 1.0F) >
                              d_tolerance * d_noise_share;
    return is_disturbed && d_safe_log_p[u] > log_sure_level &&
           d_log_p[u] <= near_miss * d_noise_share * log_level &&
           !std::isinf(d_tolerance);
}

PUCCH_CLONES Span<std::optional<Measurement>> CodeDetector::run(float gain,
                                                                Scratch& scratch)
{
    for (int u = 0; u < d_n_users; ++u) {
        choose_code(u);
    }
    find_present();
    measure_ramps(scratch);
    measure_leakage();
    measure_snr();
    allow_for_leakage();
    const auto measurements = scratch.take<std::optional<Measurement>>(d_n_users);
    const double to_power = 1 / (double{ d_dimensions } * gain * gain);
    for (int u = 0; u < d_n_users; ++u) {
        const UserReceiver& user = *d_grid.users[u];
        const bool is_tracked = !user.tracked_offsets().is_zero();
        if (d_n_present == d_present[u] &&
            (is_tracked || d_log_p[u] < near_miss_alone * user.log_level())) {
            new (&measurements[u]) std::optional<Measurement>();
        } else if (is_in_doubt(u, user, is_tracked)) {
            return {};
        } else {
            new (&measurements[u])
                std::optional<Measurement>({ d_choices[u].uci_bits.data(),
                                             d_safe_log_p[u],
                                             d_snr_db[u],
                                             d_energy[u] * to_power,
                                             { d_slope[0][u], d_slope[1][u] } });
        }
    }
    return measurements;
}

Span<std::optional<Measurement>>
detect_codes(const CodeGrid& grid, const SlotGrids& grids, Scratch& scratch)
{
    const auto patches =
        scratch.take<CodeTransform>(static_cast<int>(grid.patches.size()));
    float gain = 1;
    if (!transform_patches(grid, grids, gain, patches, scratch)) {
        float peak = 0;
        for (const CodePatch& patch : grid.patches) {
            peak = std::max(peak, peak_of(grids, patch.area, nullptr));
        }
        if (peak == 0 || std::isinf(peak)) {
            return {};
        }
        gain = gain_for(peak);
        if (!transform_patches(grid, grids, gain, patches, scratch)) {
            return {};
        }
    }
    return CodeDetector(grid, patches, grids.n_rx, scratch).run(gain, scratch);
}

} // namespace gr::pucch
