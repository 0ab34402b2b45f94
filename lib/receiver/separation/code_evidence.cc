// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/code_evidence.h"

#include "receiver/separation/ramp_fit.h"

namespace gr::pucch {

namespace {

PUCCH_INLINE void weigh_in_noise(const CellModel& model,
                                 int c,
                                 const Row& variance,
                                 CoverEvidence& evidence)
{
    const Cover& cover = model.map().covers[c];
    const Cells& cells = model.cells();
    const auto [alpha, beta] = cover.amplitudes;
    const Row precision = 1 / variance;
    Row vote{};
    for (int a = 0; a < cells.n_rx; ++a) {
        vote += conj_times(cells.at(a, cover.rows[0]), cells.at(a, cover.rows[1]));
    }
    evidence.energy = static_cast<float>(cells.n_rx) * precision *
                      (alpha * alpha * cells.energies[cover.rows[0]] +
                       beta * beta * cells.energies[cover.rows[1]]);
    evidence.vote = 2 * alpha * beta * precision * vote;
    evidence.norm = real_row(1);
    evidence.skew = Row{};
    evidence.variance = variance;
    evidence.pooled = 1 - model.signals[c].present;
}

// Each cell is left out of the fit in turn. With the fit's error H, the residual r, and M
// = 1 for the parts that went into the fit, the cell's noise then has the precision J =
// B^-1 (I - H M), where B = I + H (I - M), and J times the cell is x = B^-1 r.
PUCCH_INLINE void weigh_after_fit(const CellModel& model,
                                  int c,
                                  const RampFit& fit,
                                  CoverEvidence& evidence)
{
    const auto [alpha, beta] = model.map().covers[c].amplitudes;
    const Row unused = 1 - fit.uses_along;
    const Row shrink = 1 / (1 + unused * fit.error_along);
    const Row j_along = shrink * (1 - fit.uses_along * fit.error_along);
    const Row j_across = 1 - fit.error_across + unused * shrink * powers(fit.error_both);
    const Row j_both = -1 * shrink * fit.error_both;

    Row energy{};
    Row vote{};
    for (int a = 0; a < model.cells().n_rx; ++a) {
        const Row along = shrink * fit.residuals[a].along;
        const Row across =
            fit.residuals[a].across - unused * conj_times(fit.error_both, along);
        const Row first = alpha * (alpha * along - beta * across);
        const Row second = beta * (beta * along + alpha * across);
        energy += powers(first) + powers(second);
        vote += conj_times(first, second);
    }
    const float a2 = alpha * alpha;
    const float b2 = beta * beta;
    const float ab = alpha * beta;
    const Row& value = model.signals[c].value;
    evidence.energy = energy;
    evidence.vote = 2 * times(value, vote);
    evidence.norm = (a2 * a2 + b2 * b2) * j_along + 2 * a2 * b2 * j_across +
                    2 * ab * (b2 - a2) * real_parts(j_both);
    evidence.skew = 2 * ab *
                    (ab * (j_along - j_across) * value +
                     times(value, a2 * conjugate(j_both) - b2 * j_both));
    evidence.variance = fit.variance;
    evidence.pooled = fit.uses_along * j_along;
}

} // namespace

PUCCH_CLONES PatchEvidence weigh_in_white_noise(const CellModel& model,
                                                float noise,
                                                Scratch& scratch)
{
    const auto covers =
        scratch.take<CoverEvidence>(static_cast<int>(model.map().covers.size()));
    for (int c = 0; c < covers.size; ++c) {
        weigh_in_noise(model, c, real_row(noise), covers[c]);
    }
    return { covers.data };
}

PUCCH_CLONES PatchEvidence weigh_cells(const CellModel& model,
                                       const CellNoise& level,
                                       std::uint32_t doubtful,
                                       Scratch& scratch)
{
    const CodeMap& map = model.map();
    const int n_rx = model.cells().n_rx;
    const auto covers = scratch.take<CoverEvidence>(static_cast<int>(map.covers.size()));
    Row residual{};
    Row dimensions{};
    std::uint32_t fitted_rows = 0;
    for (int c = 0; c < covers.size; ++c) {
        const Cover& cover = map.covers[c];
        if ((doubtful >> c & 1U) == 0) {
            const Row sum = model.leakage(cover.rows[0], level.safe) +
                            model.leakage(cover.rows[1], level.safe);
            weigh_in_noise(model,
                           c,
                           (level.noise + model.readout->leftover) +
                               leakage_margin(cover) / 2 * sum,
                           covers[c]);
            continue;
        }
        Scratch rest = scratch;
        const RampFit fit(model, c, level, rest);
        weigh_after_fit(model, c, fit, covers[c]);
        const Row without_margin =
            fit.variance / (level.noise + (1 / leakage_margin(cover)) *
                                              (fit.variance - real_row(level.noise)));
        for (int a = 0; a < n_rx; ++a) {
            residual +=
                without_margin * (fit.uses_along * powers(fit.residuals[a].along) +
                                  fit.uses_across * powers(fit.residuals[a].across));
        }
        dimensions += fit.uses_along * (1 - fit.error_along) +
                      fit.uses_across * (1 - fit.error_across);
        fitted_rows |= 1U << cover.rows[0] | 1U << cover.rows[1];
    }
    for (int r = 0; r < map.n_rows(); ++r) {
        if ((fitted_rows >> r & 1U) == 0) {
            residual += static_cast<float>(n_rx) * model.residual.energies[r] /
                        model.variance(r, level);
            dimensions += model.free[r];
        }
    }
    return { covers.data, total_of(residual), total_of(dimensions) };
}

bool lower_noise(Span<const CellModel> models,
                 Span<const PatchEvidence> evidence,
                 CellNoise& level)
{
    float residual = 0;
    float count = 0;
    for (const PatchEvidence& patch : evidence) {
        residual += patch.residual;
        count += static_cast<float>(models.front().cells().n_rx) * patch.dimensions;
    }
    const float ratio = residual / count * (1 + 2 / std::sqrt(count)); // On the safe side
    const float noise = std::max(ratio * level.noise, least_noise(models));
    if (!(noise < 0.7F * level.noise)) {
        return false;
    }
    level.noise = level.plain_noise = noise;
    return true;
}

} // namespace gr::pucch
