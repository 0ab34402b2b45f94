// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/cell_model.h"

namespace gr::pucch {

namespace {

// The weighted least-squares fit of the residual's energies to the three parts of their
// variance, each in units of its present value. The noise is part 0.
struct NormalEquations {
    std::array<std::array<double, 3>, 3> matrix{};
    std::array<double, 3> right{};

    PUCCH_INLINE void add(const CellModel& model, const CellNoise& level)
    {
        Quad sums[9] = {};
        for (int r = 0; r < model.map().n_rows(); ++r) {
            for (int q = 0; q < 3; ++q) {
                const Quad delay = level.safe.delay * model.left_by_delay[r].quads[q];
                const Quad doppler =
                    level.safe.doppler * model.left_by_doppler[r].quads[q];
                const Quad precision = 1 / (level.noise + delay + doppler);
                const Quad parts[] = { level.noise * precision,
                                       delay * precision,
                                       doppler * precision };
                for (int i = 0, next = 3; i < 3; ++i) {
                    sums[i] +=
                        parts[i] * (model.residual.energies[r].quads[q] * precision);
                    for (int j = 0; j <= i; ++j) {
                        sums[next++] += parts[i] * model.free[r].quads[q] * parts[j];
                    }
                }
            }
        }
        const double weight = model.cells().n_rx / 2.0; // Each number fills two lanes
        for (int i = 0, next = 3; i < 3; ++i) {
            right[i] += weight * sum_of(sums[i]);
            for (int j = 0; j <= i; ++j) {
                matrix[j][i] = matrix[i][j] += weight * sum_of(sums[next++]);
            }
        }
    }

    // Entries with the noise eliminated.
    double reduced(int i, int j) const
    {
        return matrix[i][j] - matrix[i][0] * matrix[0][j] / matrix[0][0];
    }
    double reduced(int i) const
    {
        return right[i] - matrix[i][0] * right[0] / matrix[0][0];
    }
};

struct Solution {
    std::array<double, 3> values{};
    std::array<double, 3> errors{};
};

// With neither share below 0. `precisions` are those of the shares' prior, whose mean is
// 0.
Solution solve(const NormalEquations& equations, const std::array<double, 3>& precisions)
{
    const double a = std::max(equations.reduced(1, 1), 0.0) + precisions[1];
    const double b = equations.reduced(1, 2);
    const double c = std::max(equations.reduced(2, 2), 0.0) + precisions[2];
    const double determinant = std::max(a * c - b * b, 1e-6 * a * c);
    const double u = equations.reduced(1);
    const double v = equations.reduced(2);
    double delay = (c * u - b * v) / determinant;
    double doppler = (a * v - b * u) / determinant;
    if (delay < 0 || doppler < 0) {
        const bool keeps_delay = u * std::abs(u) / a > v * std::abs(v) / c;
        delay = keeps_delay ? std::max(u / a, 0.0) : 0;
        doppler = keeps_delay ? 0 : std::max(v / c, 0.0);
    }
    const double own = equations.matrix[0][0];
    const double x = equations.matrix[0][1] / own;
    const double y = equations.matrix[0][2] / own;
    return { { equations.right[0] / own - x * delay - y * doppler, delay, doppler },
             { std::sqrt(1 / own + std::max(c * x * x - 2 * b * x * y + a * y * y, 0.0) /
                                       determinant),
               std::sqrt(c / determinant),
               std::sqrt(a / determinant) } };
}

// Where a user is present, the residual is the part of its two rows across its value v.
// Leakage of the powers A and B in them, and the covariance C, has there the power beta^2
// A + alpha^2 B - 2 alpha beta Re(conj(v) C).
PUCCH_INLINE void allow_for_values(const CellModel& model, int c)
{
    const CodeMap& map = model.map();
    const Cover& cover = map.covers[c];
    const CellModel::Signals& own = model.signals[c];
    const int first = cover.rows[0];
    const int second = cover.rows[1];
    const float a2 = cover.amplitudes[0] * cover.amplitudes[0];
    const float b2 = 1 - a2;
    const auto write = [&](const Row* whole, const Row& sent, Row* left) PUCCH_LAMBDA {
        const Row across =
            greater(b2 * whole[first] + a2 * whole[second] -
                        2 * a2 * b2 * real_parts(conj_times(own.value, sent)),
                    Row{});
        for (const int r : cover.rows) {
            left[r] = own.present * across + (1 - own.present) * whole[r];
        }
    };
    write(model.by_delay,
          shift_profiles.spread_values(own.power * own.value),
          model.left_by_delay);
    RowSum drifts;
    for (std::size_t source = 0; source < map.covers.size(); ++source) {
        const auto& rows = map.covers[source].rows;
        drifts.add(std::conj(map.rows[first].drift[rows[0]]) *
                       map.rows[second].drift[rows[1]],
                   model.signals[source].power * model.signals[source].value);
    }
    write(model.by_doppler, drifts.total(), model.left_by_doppler);
}

} // namespace

CellModel::CellModel(const Readout& readout, Scratch& scratch)
    : readout(&readout),
      signals(scratch.take<Signals>(static_cast<int>(map().covers.size())).data),
      residual(readout.cells)
{
    std::fill_n(signals, map().covers.size(), Signals{ unit_row(), {}, {} });
    residual.values = scratch.take<Row>(cells().n_rx * map().n_rows()).data;
    for (Row** rows : { &residual.energies,
                        &free,
                        &power,
                        &by_delay,
                        &by_doppler,
                        &left_by_delay,
                        &left_by_doppler }) {
        *rows = scratch.take<Row>(map().n_rows()).data;
    }
}

PUCCH_CLONES void CellModel::cancel_flat_gains(float delay) const
{
    const Cells all = cells();
    const CodeMap& codes = map();
    const int n_rows = codes.n_rows();
    for (int r = 0; r < n_rows; ++r) {
        free[r] = 1 - all.foreign[r];
        power[r] = all.foreign[r] * all.energies[r];
        for (int i = r; i < all.n_rx * n_rows; i += n_rows) {
            residual.values[i] = free[r] * all.values[i];
        }
    }
    for (int c = 0; c < static_cast<int>(codes.covers.size()); ++c) {
        const Cover cover = codes.covers[c];

        for (int a = 0; a < all.n_rx; ++a) {
            const Row gain = signals[c].present * flat_gain(c, a);

            residual.values[a * n_rows + cover.rows[0]] -= cover.amplitudes[0] * gain;
            residual.values[a * n_rows + cover.rows[1]] -=
                cover.amplitudes[1] * times(signals[c].value, gain);
        }
        for (int i = 0; i < cover.n_rows; ++i) {
            const float share = cover.amplitudes[i] * cover.amplitudes[i];
            power[cover.rows[i]] += share * signals[c].power;
            free[cover.rows[i]] -= share * signals[c].present;
        }
    }
    residual.measure_energies();
    Row drifting[max_rows];
    for (int r = 0; r < n_rows; ++r) {
        const CodeRow& row = codes.rows[r];
        const bool has_users = (row.is_claimed || all.has_foreign) && !row.is_precoded;
        left_by_delay[r] = by_delay[r] =
            has_users ? shift_profiles.spread(1, power[r]) : Row{};
        drifting[r] = power[r] + delay * by_delay[r];
    }
    for (int r = 0; r < n_rows; ++r) {
        left_by_doppler[r] = by_doppler[r] =
            drift_into(codes, r, drifting) + std::norm(codes.rows[r].drift[r]) * power[r];
    }
    for (int c = 0;
         c < static_cast<int>(codes.covers.size()) && codes.covers[c].n_rows > 1;
         ++c) {
        allow_for_values(*this, c);
    }
}

PUCCH_CLONES Scatter CellModel::scatter(const CellNoise& level, Scratch& scratch) const
{
    Row weights[max_rows];
    Row dimensions{};
    Row of_noise{};
    for (int r = 0; r < map().n_rows(); ++r) {
        weights[r] = level.noise / variance(r, level);
        dimensions += free[r];
        of_noise += free[r] * weights[r];
    }
    Scatter sums(residual.n_rx, scratch);
    sums.add(residual.values->data(),
             map().n_rows() * n_shifts,
             reinterpret_cast<const float*>(weights));
    sums.dimensions = total_of(dimensions);
    // The ramps of a few users are far from white.
    sums.allowance = 4 * level.noise * total_of(dimensions - of_noise);
    return sums;
}

float least_noise(Span<const CellModel> models)
{
    float least = 0;
    for (const CellModel& model : models) {
        const Reception& reception = model.readout->reception;
        least = std::max(least,
                         rounding_share * reception.energy /
                             static_cast<float>(reception.size()));
    }
    return std::max(least, least_energy);
}

CellNoise first_cell_noise(Span<const CellModel> models)
{
    float noise = least_noise(models);
    for (const CellModel& model : models) {
        noise += model.cells().quiet_level / static_cast<float>(models.size);
    }
    const CodeMap& map = models.front().map();
    const Spread usual{ map.delay_share / 2, map.doppler_share / 4 };
    return { noise, usual, usual, { 1, 1 }, noise };
}

PUCCH_CLONES CellNoise fit_cell_noise(Span<const CellModel> models,
                                      const CellNoise& level)
{
    NormalEquations equations;
    for (const CellModel& model : models) {
        equations.add(model, level);
    }
    if (!(equations.matrix[0][0] > 1e-12)) {
        return level;
    }

    // A share is taken to be within twice the prior's, unless it has shown itself larger.
    const CodeMap& map = models.front().map();
    constexpr float tiny = 1e-9;
    const std::array<double, 3> shares = { 0,
                                           std::max(level.safe.delay, tiny),
                                           std::max(level.safe.doppler, tiny) };
    const std::array<double, 3> priors = { 0,
                                           map.delay_share / shares[1],
                                           map.doppler_share / shares[2] };
    const auto precision = [&](int i) {
        return std::pow(2 * std::max(priors[i], 1.0), -2);
    };
    const Solution fit = solve(equations, { 0, precision(1), precision(2) });

    const auto unseen = [&](int i) {
        return static_cast<float>(fit.errors[i] * fit.errors[i] * precision(i));
    };

    // A share that the cells do not show is the usual one. None is more than would
    // explain the whole residual.
    const auto share_of = [&](int i, bool is_safe) {
        const double margin = is_safe ? std::min(fit.errors[i], fit.values[i]) : 0;
        const double most = equations.matrix[i][i] > 0
                                ? 2 * equations.right[i] / equations.matrix[i][i]
                                : HUGE_VAL;
        return std::clamp(
            static_cast<float>(
                shares[i] *
                std::min(fit.values[i] + margin + unseen(i) * priors[i] / 2, most)),
            tiny,
            1.0F);
    };
    const double whole = equations.right[0] / equations.matrix[0][0];
    const double noise = std::min(std::max(fit.values[0], fit.errors[0]), whole);
    const bool has_ramps =
        fit.values[1] > 2 * fit.errors[1] || fit.values[2] > 2 * fit.errors[2];
    const float least = least_noise(models);
    return { std::max(static_cast<float>(level.noise * noise), least),
             { share_of(1, false), share_of(2, false) },
             { share_of(1, true), share_of(2, true) },
             { unseen(1), unseen(2) },
             std::max(static_cast<float>(level.noise * (has_ramps ? noise : whole)),
                      least) };
}

} // namespace gr::pucch
