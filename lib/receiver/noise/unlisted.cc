// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/unlisted.h"

namespace gr::pucch {

namespace {

// A row needs this many vacant cells to show the noise.
constexpr float fewest_vacant = 4;

// A user with less than this share of the noise's energy is left in it. Another cell's
// signal has such peaks, and taking them out would make the rest of it look like less.
constexpr float least_user_share = 0.4;

// The most that a ramp may hold, relative to its user's own cell. One that is being
// detected gets more room, and one who is alone may be half a prefix late, or turn by a
// cycle in its hop.
constexpr float most_ramp = 0.15;
constexpr float most_ramp_in_company = 0.8;
constexpr float most_delay_ramp_alone = 1.6;
constexpr float most_doppler_ramp_alone = 3;

// What the mean of `count` cells of noise exceeds once in 10,000 times, by Wilson and
// Hilferty. Antennas do not count as more cells, since an interferer is the same in all.
PUCCH_INLINE float outlier_ratio(float count)
{
    const float root = 1 - 1 / (9 * count) + 3.72F / (3 * std::sqrt(count));
    return root * root * root;
}

// The geometric mean, over its mean for an exponential law. A float's bits are nearly its
// logarithm.
PUCCH_INLINE float typical(const Row& energies, const Row& weights, float count)
{
    Lanes sum{};
    for (int q = 0; q < 3; ++q) {
        sum +=
            weights.quads[q] * __builtin_convertvector(bits_of(energies.quads[q]), Lanes);
    }
    const auto bits = static_cast<std::int32_t>(sum_of(sum) / (2 * count));
    return from_bits(IntLanes{ bits })[0] / 0.56F;
}

// Most cells may hold users, so this starts in the quietest row. It then takes the mean
// of the cells below five times that, which leaves out 3.5 % of the noise.
PUCCH_INLINE float quiet_level(const Cells& cells, float& count)
{
    const CodeMap& map = *cells.map;
    float level = HUGE_VALF;
    for (int r = 0; r < map.n_rows(); ++r) {
        if (const CodeRow& row = map.rows[r]; row.n_vacant >= fewest_vacant) {
            level = std::min(level, typical(cells.energies[r], row.vacant, row.n_vacant));
        }
    }
    count = 0;
    if (std::isinf(level)) {
        return typical(cells.energies[0], real_row(1), n_shifts);
    }
    for (int round = 0; round < 2; ++round) {
        Row sum{};
        Row counts{};
        for (int r = 0; r < map.n_rows(); ++r) {
            const Row is_quiet =
                map.rows[r].vacant * exceeds(real_row(5 * level), cells.energies[r]);
            sum += is_quiet * cells.energies[r];
            counts += is_quiet;
        }
        count = total_of(counts);
        level = 1.035F * total_of(sum) / std::max(count, 1.0F);
    }
    return level;
}

// Marks single cells, the rows of a precoded user, and the shift of a user who has many
// rows. `excess` is by row, and a user has at least `least` of it. Returns whether it
// marked any.
PUCCH_INLINE bool mark_outliers(
    const CodeMap& map, const Row* excess, float level, float least, Row* foreign)
{
    Row by_shift{};
    float n_rows = 0;
    for (int r = 0; r < map.n_rows(); ++r) {
        if (map.rows[r].is_claimed && !map.rows[r].is_precoded) {
            by_shift += excess[r];
            ++n_rows;
        }
    }
    const Row shifts =
        n_rows > 1
            ? exceeds(by_shift,
                      real_row(std::max(n_rows * outlier_ratio(n_rows) * level, least)))
            : Row{};
    Row any{};
    for (int r = 0; r < map.n_rows(); ++r) {
        const CodeRow& row = map.rows[r];
        const Row marks =
            row.is_precoded
                ? real_row(total_of(excess[r]) >
                                   n_shifts * outlier_ratio(n_shifts) * level
                               ? 1
                               : 0)
                : greater(exceeds(excess[r],
                                  real_row(std::max(outlier_ratio(1) * level, least))),
                          row.is_claimed ? shifts : Row{});
        foreign[r] = row.vacant * marks;
        any += foreign[r];
    }
    return total_of(any) > 0;
}

PUCCH_INLINE void take_off_ramps(const Cells& cells, bool is_alone, Row* excess)
{
    const CodeMap& map = *cells.map;
    const auto ramps = [&](int r, float alone) PUCCH_LAMBDA {
        return (most_ramp + ((is_alone ? alone : most_ramp_in_company) - most_ramp) *
                                map.rows[r].claimed) *
               cells.energies[r];
    };
    Row drifts[max_rows];
    for (int r = 0; r < map.n_rows(); ++r) {
        drifts[r] = ramps(r, most_doppler_ramp_alone);
    }
    for (int r = 0; r < map.n_rows(); ++r) {
        excess[r] = cells.energies[r] - drift_into(map, r, drifts);
        if (!map.rows[r].is_precoded) {
            excess[r] -= shift_profiles.spread(1, ramps(r, most_delay_ramp_alone));
        }
    }
}

} // namespace

PUCCH_CLONES void find_other_users(Cells& cells, bool is_alone)
{
    const CodeMap& map = *cells.map;
    float count = 0;
    cells.quiet_level = quiet_level(cells, count);
    // A level from few cells has a spread of its own.
    const float level = cells.quiet_level * (1 + 5 / std::max(count, 1.0F));
    const float least = least_user_share * count * cells.quiet_level;
    cells.has_foreign =
        count > 0 && mark_outliers(map, cells.energies, level, least, cells.foreign);
    if (cells.has_foreign) {
        Row excess[max_rows];
        take_off_ramps(cells, is_alone, excess);
        cells.has_foreign = mark_outliers(map, excess, level, least, cells.foreign);
    }
    for (int r = 0; r < map.n_rows() && !is_alone; ++r) {
        cells.foreign[r] += map.rows[r].listed;
        cells.has_foreign |= total_of(map.rows[r].listed) > 0;
    }
}

} // namespace gr::pucch
