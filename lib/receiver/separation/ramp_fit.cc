// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/ramp_fit.h"


namespace gr::pucch {

namespace {

using Stack = RampFit::Stack;
using Column = RampFit::Column;

// The cost rises with the square of the columns. Only the strongest ramps get one.
constexpr int most_ramps = 8;

// The square has this share of the ramp's power, if that comes from an echo a good half
// of the prefix late. In a wider spread it has this many times the ramp's own share. By
// Taylor's series, each later step is smaller, by these factors.
constexpr float echo_step = 0.15;
constexpr float spread_step = 4;
constexpr std::array<float, ShiftProfiles::max_degree> later_steps = { 1, 0.6, 0.4, 0.3 };

// A foreign cell shows its user's power in one hop alone, where the flat gain may have
// faded and the ramps not. qa_field.py holds this.
constexpr float foreign_margin = 2;

// Cancels the ramps over symbols in a row of each antenna, and returns the power of what
// is left of them.
PUCCH_INLINE Row cancel_drift(const CellModel& model,
                              int r,
                              const CellNoise& level,
                              Row* values)
{
    const CodeMap& map = model.map();
    const CodeRow& row = map.rows[r];
    Row left{};
    for (int source = row.first_row; source < row.end_row; ++source) {
        const Row prior =
            level.safe.doppler *
            (model.power[source] + level.safe.delay * model.by_delay[source]);
        const float share = source != r ? std::norm(row.drift[source]) : 0;
        if (share * (row.is_precoded ? total_of(prior) : most_of(prior)) <
            negligible_leakage * level.noise) {
            left += share * prior;
            continue;
        }
        Row precision{};
        Row sums[max_antennas];
        std::fill_n(sums, model.cells().n_rx, Row{});
        for (int quiet = row.first_row; quiet < row.end_row; ++quiet) {
            if (!map.rows[quiet].is_claimed) {
                const gr_complex drift = map.rows[quiet].drift[source];
                const Row weight =
                    model.free[quiet] /
                    (level.noise +
                     greater(model.leakage(quiet, level.safe) - std::norm(drift) * prior,
                             Row{}));
                precision += std::norm(drift) * weight;
                for (int a = 0; a < model.cells().n_rx; ++a) {
                    sums[a] +=
                        weight * times(std::conj(drift), model.cells().at(a, quiet));
                }
            }
        }
        // What is left in a precoded row may be a codeword, which adds up over its cells.
        // So there the estimate shrinks less.
        const Row wide = (row.is_precoded ? n_shifts : 1) * prior;
        const Row missed = 1 / (1 + wide * precision);
        for (int a = 0; a < model.cells().n_rx; ++a) {
            values[a] -= wide * missed * times(row.drift[source], sums[a]);
        }
        const Row error = missed * (missed * prior + wide * (1 - missed));
        // The next two degrees are not estimated.
        const float higher =
            source != r
                ? level.safe.doppler * (row.bend[source] + level.safe.doppler * share / 8)
                : 0;
        left += share * error + higher * wide;
    }
    return left;
}

// Chooses the columns of a cover.
class ColumnChoice
{
public:
    // An unlisted user's rows need not be a value apart, so each is a source of its own.
    PUCCH_INLINE
    ColumnChoice(const CellModel& model, const Cover& cover, const CellNoise& level)
    {
        const CodeMap& map = model.map();
        const float step = std::clamp(spread_step * level.safe.delay, echo_step, 1.0F);
        d_shares.front() = level.safe.delay;
        for (int d = 0; d < ShiftProfiles::max_degree; ++d) {
            d_shares[d + 1] = step * later_steps[d] * d_shares[d];
        }
        if (map.rows[cover.rows[0]].is_precoded) {
            return;
        }
        Row claimed{};
        for (int i = 0; i < cover.n_rows; ++i) {
            const Row& foreign = model.cells().foreign[cover.rows[i]];
            claimed += (1 - foreign) * model.power[cover.rows[i]];
            if (model.cells().has_foreign) {
                d_sources[d_n_sources++] = { foreign_margin * foreign *
                                                 model.power[cover.rows[i]],
                                             { i == 0 ? 1.0F : 0, i == 0 ? 0 : 1.0F },
                                             false };
            }
        }
        d_sources[d_n_sources++] = { claimed, cover.amplitudes, true };
        for (int i = 0; i < d_n_sources; ++i) {
            d_most_power = std::max(d_most_power, most_of(d_sources[i].power));
        }
    }

    // Adds the strongest, and returns the power that the others put on each cell.
    PUCCH_INLINE Row choose(float noise, Span<Column>& columns) const
    {
        const int wanted = std::min(most_ramps, n_shifts - columns.size);
        float least = negligible_leakage * noise;
        while (count(4 * least) > wanted) {
            least *= 4;
        }
        while (count(least) > wanted) {
            least *= 1.4F;
        }
        Row left{};
        for (int degree = 1; degree <= ShiftProfiles::max_degree; ++degree) {
            Row others{};
            for (int i = 0; i < d_n_sources; ++i) {
                const Source& source = d_sources[i];
                const Row power = d_shares[degree - 1] * source.power;
                others += (1 - exceeds(power, real_row(least))) * power;
                others += (degree == ShiftProfiles::max_degree ? d_shares.back() : 0) *
                          source.power;
                if (d_shares[degree - 1] * d_most_power > least) {
                    add_columns(source, degree, least, columns);
                }
            }
            left += shift_profiles.spread(degree, others);
            if (d_shares[degree] * d_most_power < negligible_leakage * noise) {
                break;
            }
        }
        return left;
    }

private:
    struct Source {
        Row power;
        std::array<float, 2> amplitudes;
        bool is_claimed;
    };

    PUCCH_INLINE void add_columns(const Source& source,
                                  int degree,
                                  float least,
                                  Span<Column>& columns) const
    {
        const Row power = d_shares[degree - 1] * source.power;
        const Row deviation = root(power);
        for (int shift = 0; shift < n_shifts; ++shift) {
            if (power.real(shift) > least && columns.size < n_shifts) {
                const float size = deviation.real(shift);
                columns.push_back(
                    { degree,
                      shift,
                      { size * source.amplitudes[0], size * source.amplitudes[1] },
                      source.is_claimed });
            }
        }
    }

    PUCCH_INLINE int count(float least) const
    {
        Row sum{};
        for (int i = 0; i < d_n_sources; ++i) {
            for (int d = 0;
                 d < ShiftProfiles::max_degree && d_shares[d] * d_most_power > least;
                 ++d) {
                sum += exceeds(d_shares[d] * d_sources[i].power, real_row(least));
            }
        }
        return static_cast<int>(total_of(sum));
    }

    std::array<float, ShiftProfiles::max_degree + 1> d_shares; // The last is never fitted
    Source d_sources[3];
    int d_n_sources = 0;
    float d_most_power = 0;
};

// What the users sent on an erased subcarrier is missing from every cell.
PUCCH_INLINE void
add_erased(const CellModel& model, const Cover& cover, Span<Column>& columns)
{
    const float* kept = model.readout->reception.kept;
    for (int k = 0; k < n_shifts && kept != nullptr; ++k) {
        bool is_erased = !model.map().rows[cover.rows[0]].is_precoded;
        for (int l = 0; l < model.map().area.n_symbols; ++l) {
            is_erased &= kept[2 * (l * n_shifts + k)] == 0;
        }
        for (int i = 0; i < cover.n_rows && is_erased; ++i) {
            const float deviation =
                std::sqrt(total_of(model.power[cover.rows[i]]) / n_shifts);
            columns.push_back(
                { 0, k, { i == 0 ? deviation : 0, i == 0 ? 0 : deviation }, false });
        }
    }
}

// Modified Gram-Schmidt on the columns, which carries the antennas' vectors after them
// along.
PUCCH_INLINE void orthogonalise(Stack* stacks, int n_columns, int count, RampFit& fit)
{
    Row error_along{};
    Row error_across{};
    Row error_both{};
    for (int j = 0; j < n_columns; ++j) {
        const Stack pivot = stacks[j];
        const Stack used{ fit.uses_along * pivot.along,
                          fit.uses_across * pivot.across,
                          pivot.prior };
        const float per_norm =
            0.5F / total_of(used.along * used.along + used.across * used.across +
                            used.prior * used.prior);
        const Stack turned{ times_j(used.along),
                            times_j(used.across),
                            times_j(used.prior) };
        const auto products = [](const Stack& a, const Stack& b) PUCCH_LAMBDA {
            const Row sum = a.along * b.along + a.across * b.across + a.prior * b.prior;
            return sum.quads[0] + sum.quads[1] + sum.quads[2];
        };
        std::array<float, std::size_t{ 2 } * (n_shifts + max_antennas)> gains;
        for (int i = j + 1; i < count; ++i) {
            Quad both =
                paired_sums(products(used, stacks[i]), products(turned, stacks[i]));
            both += swapped<4>(both);
            both = per_norm * (both + swapped<2>(both));
            gains[2 * i] = both[0];
            gains[2 * i + 1] = both[1];
        }
        for (Row Stack::*part : { &Stack::along, &Stack::across, &Stack::prior }) {
            const Row straight = pivot.*part;
            const Row crossed = times_j(straight);
            for (int i = j + 1; i < count; ++i) {
                stacks[i].*part = stacks[i].*part - gains[2 * i] * straight -
                                  gains[2 * i + 1] * crossed;
            }
        }
        error_along += per_norm * powers(pivot.along);
        error_across += per_norm * powers(pivot.across);
        error_both += per_norm * conj_times(pivot.across, pivot.along);
    }
    fit.error_along = error_along;
    fit.error_across = error_across;
    fit.error_both = error_both;
}

PUCCH_CLONES void fit_cover(
    const CellModel& model, int c, const CellNoise& level, RampFit& fit, Scratch& scratch)
{
    const Cover cover = model.map().covers[c];
    const Cells& cells = model.cells();
    const float alpha = cover.amplitudes[0];
    const float beta = cover.amplitudes[1];

    Row values[2][max_antennas];
    Row leakage{};
    for (int i = 0; i < 2; ++i) {
        const int r = cover.rows[i];
        for (int a = 0; a < cells.n_rx; ++a) {
            values[i][a] = i < cover.n_rows ? cells.at(a, r) : Row{};
        }
        if (i < cover.n_rows) {
            // A user's own ramp moves its rows apart, if their symbols are not centred
            // alike.
            const float own =
                cover.n_rows > 1
                    ? level.safe.doppler * std::norm(model.map().rows[r].drift[r])
                    : 0;
            leakage += cancel_drift(model, r, level, values[i]) + own * model.power[r];
        }
    }
    add_erased(model, cover, fit.columns);
    leakage += ColumnChoice(model, cover, level).choose(level.noise, fit.columns);
    // The sum over the rows is their mean times leakage_margin().
    fit.variance = (level.noise + model.readout->leftover) + leakage;

    const Row known =
        1 - greater(cells.foreign[cover.rows[0]], cells.foreign[cover.rows[1]]);
    fit.uses_along = known * (1 - model.signals[c].present);
    fit.uses_across = static_cast<float>(cover.n_rows - 1) * known;
    const Row scale = 1 / root(fit.variance);
    const Row& value = model.signals[c].value;
    const auto stack_of = [&](const Row& first, const Row& second) PUCCH_LAMBDA {
        const Row a = scale * first;
        const Row b = scale * conj_times(value, second);
        return Stack{ alpha * a + beta * b, alpha * b - beta * a, {} };
    };
    const int n_columns = fit.columns.size;
    Stack* stacks = scratch.take<Stack>(n_columns + cells.n_rx).data;
    for (int j = 0; j < n_columns; ++j) {
        const Column& column = fit.columns[j];
        const Row shape = column.shape();
        const gr_complex sent = column.is_claimed ? value[column.place] : 1;
        stacks[j] = stack_of(column.amplitudes[0] * shape,
                             times(column.amplitudes[1] * sent, shape));
        stacks[j].prior.set(j, 1);
    }
    fit.residuals = stacks + n_columns;
    for (int a = 0; a < cells.n_rx; ++a) {
        fit.residuals[a] = stack_of(values[0][a], values[1][a]);
    }
    orthogonalise(stacks, n_columns, n_columns + cells.n_rx, fit);
}

} // namespace

RampFit::RampFit(const CellModel& model,
                 int cover,
                 const CellNoise& level,
                 Scratch& scratch)
    : columns(scratch.list<Column>(n_shifts))
{
    fit_cover(model, cover, level, *this, scratch);
}

} // namespace gr::pucch
