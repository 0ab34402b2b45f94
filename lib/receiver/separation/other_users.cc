// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/other_users.h"

#include "receiver/separation/code_evidence.h"
#include "receiver/separation/ramp_fit.h"

namespace gr::pucch {

namespace {

// The noise in the claimed cells relative to the rest, by shift: the mean over the
// symbols.
PUCCH_INLINE Row noise_in_claimed(const CellModel& model, Span<RampFit> fits, float noise)
{
    const CodeMap& map = model.map();
    Row excess{};
    Row shifts{};
    for (int c = 0; c < fits.size; ++c) {
        const CodeRow& row = map.rows[map.covers[c].rows[0]];
        const Row own =
            row.claimed *
            ((1 / noise) * fits[c].variance * (1 + fits[c].error_along) - real_row(1));
        const auto share = static_cast<float>(row.end_row - row.first_row) /
                           static_cast<float>(map.area.n_symbols);
        excess += share * (row.is_precoded ? real_row(total_of(own) / n_shifts) : own);
        shifts = row.is_precoded ? shifts : greater(shifts, row.claimed);
    }
    return 1 + shifts * excess;
}

// The user's own ramps were fitted too, and go back in. Returns the noise's dimensions.
PUCCH_INLINE float write_claimed_row(
    const Cells& cells, int r, const RampFit& fit, float noise, const Row& scale)
{
    const Row& claimed = cells.map->rows[r].claimed;
    const Row weight =
        claimed * scale * root(fit.variance) + std::sqrt(noise) * fit.uses_along;
    for (int a = 0; a < cells.n_rx; ++a) {
        RowSum own;
        for (int j = 0; j < fit.columns.size; ++j) {
            if (const RampFit::Column& column = fit.columns[j]; column.is_claimed) {
                own.add(-column.amplitudes[0] * scale.real(column.place) *
                            fit.residuals[a].prior[j],
                        column.shape());
            }
        }
        cells.at(a, r) = weight * fit.residuals[a].along + own.total();
    }
    return total_of(claimed + fit.uses_along * (1 - fit.error_along));
}

// Cells that the others' ramps reach are scaled down to the noise.
PUCCH_INLINE float write_vacant_row(const CellModel& model,
                                    int r,
                                    const CellNoise& level,
                                    const Row* others,
                                    const Row& scale)
{
    const Row variance =
        level.noise + (level.likely.delay * model.by_delay[r] +
                       level.likely.doppler * drift_into(model.map(), r, others));
    const Row weight = model.free[r] * scale;
    for (int a = 0; a < model.cells().n_rx; ++a) {
        model.cells().at(a, r) =
            weight * root(level.noise / variance) * model.cells().at(a, r);
    }
    return total_of(weight * weight);
}

PUCCH_CLONES void remove_from(Readout& readout,
                              const CellModel& model,
                              const CellNoise& level,
                              Scratch& scratch)
{
    const CodeMap& map = model.map();
    Reception& reception = readout.reception;
    Row* attenuations = scratch.take<Row>(1).data;
    Scratch rest = scratch;
    const auto fits = rest.take<RampFit>(static_cast<int>(map.covers.size()));
    for (int c = 0; c < fits.size; ++c) {
        new (&fits[c]) RampFit(model, c, level, rest);
    }

    // Where a user is one shift in every symbol, scaling that shift whitens it.
    *attenuations = noise_in_claimed(model, fits, level.noise);
    Row scale = real_row(1);
    if (reception.hop->shape->constant_modulus) {
        scale = 1 / root(*attenuations);
        readout.attenuations = attenuations;
    } else {
        reception.line_noise = most_of(*attenuations);
    }

    Row others[max_rows];
    for (int r = 0; r < map.n_rows(); ++r) {
        others[r] = readout.cells.foreign[r] * model.power[r];
    }
    const float kept_share =
        reception.dimensions / static_cast<float>(reception.hop->shape->n_elements);
    for (int r = 0, c = 0; r < map.n_rows(); ++r) {
        const float left =
            map.rows[r].is_claimed
                ? write_claimed_row(readout.cells, r, fits[c++], level.noise, scale)
                : write_vacant_row(model, r, level, others, scale);
        const float lost = kept_share * (n_shifts - left);
        reception.dimensions -= lost;
        if ((map.rows[r].symbols & reception.hop->shape->dmrs_symbols) != 0) {
            reception.dmrs_dimensions = std::max(reception.dmrs_dimensions - lost, 0.0F);
        }
    }
    readout.leftover +=
        rounding_share * reception.energy / static_cast<float>(reception.size());
    readout.cells.measure_energies();
    to_elements(readout.cells, reception.elements);
    mask_elements(reception);
}

} // namespace

void remove_other_users(Span<Readout> readouts, Scratch& scratch)
{
    const auto has_foreign = [](const Readout& readout) {
        return readout.cells.has_foreign;
    };
    if (std::none_of(readouts.begin(), readouts.end(), has_foreign)) {
        return;
    }
    Span<CellModel> models = scratch.list<CellModel>(readouts.size);
    for (const Readout& readout : readouts) {
        if (has_foreign(readout)) {
            const CellModel& model =
                *new (&models[models.size++]) CellModel(readout, scratch);
            for (std::size_t c = 0; c < model.map().covers.size(); ++c) {
                const int r = model.map().covers[c].rows[0];
                model.signals[c].present = model.map().rows[r].claimed;
                model.signals[c].power =
                    model.map().rows[r].claimed * readout.cells.energies[r];
            }
            model.cancel_flat_gains(model.map().delay_share / 2);
        }
    }
    CellNoise level =
        fit_cell_noise(models, fit_cell_noise(models, first_cell_noise(models)));
    if (models.front().map().n_rows() == 1) {
        Scratch rest = scratch;
        Span<PatchEvidence> evidence = rest.list<PatchEvidence>(models.size);
        for (const CellModel& model : models) {
            evidence.push_back(weigh_cells(model, level, 1, rest));
        }
        lower_noise(models, evidence, level);
    }
    const CellModel* model = models.data;
    for (Readout& readout : readouts) {
        if (has_foreign(readout)) {
            remove_from(readout, *model++, level, scratch);
        }
    }
}

} // namespace gr::pucch
