// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/code_offsets.h"

#include "sequence/phase.h"

namespace gr::pucch {

namespace {

// The other users' flat gains hide some of a ramp. With less than this left, it is
// damped.
constexpr float least_seen = 0.1;

// The fit sees the tangent of a phase slope, roughly; the root undoes its cubic term.
float radians_of(gr_complex sums, int length)
{
    const float slope = sums.imag() > 0 ? sums.real() / sums.imag() : 0;
    return slope /
           std::sqrt(1 + static_cast<float>(length * length) / 30 * slope * slope);
}

// The correlation with the ramp over subcarriers of each shift. A real ramp is its own
// adjoint.
PUCCH_INLINE Row ramp_of(const Row& cells)
{
    RowSum sum;
    for (int shift = 0; shift < n_shifts; ++shift) {
        sum.add(cells[shift], shift_profiles.amplitudes(1, shift));
    }
    return sum.total();
}

PUCCH_INLINE Row drift_of(const Cells& cells, int antenna, int r)
{
    const CodeRow& row = cells.map->rows[r];
    RowSum sum;
    for (int other = row.first_row; other < row.end_row; ++other) {
        sum.add(row.drift[other], cells.at(antenna, other));
    }
    return sum.total();
}

PUCCH_INLINE Row slope_and_weight(const Row& product, const Row& weight)
{
    const Row is_real = unit_row();
    return is_real * times_j(conjugate(product)) + (1 - is_real) * weight;
}

} // namespace

PUCCH_CLONES void CodeOffsets::measure(const CellModel& model, Slopes* slopes)
{
    const CodeMap& map = model.map();
    for (int c = 0; c < static_cast<int>(map.covers.size()); ++c) {
        const Cover cover = map.covers[c];
        Row energy{};
        Row products[2] = {};
        for (int a = 0; a < model.residual.n_rx; ++a) {
            const Row flat = model.flat_gain(c, a);
            energy += powers(flat);
            for (int i = 0; i < cover.n_rows; ++i) {
                const Row sent = cover.amplitudes[i] *
                                 (i == 0 ? flat : times(model.signals[c].value, flat));
                products[0] +=
                    conj_times(sent, ramp_of(model.residual.at(a, cover.rows[i])));
                products[1] +=
                    conj_times(sent, drift_of(model.residual, a, cover.rows[i]));
            }
        }
        Row free{};
        Row seen_over_symbols{};
        for (int i = 0; i < cover.n_rows; ++i) {
            const int r = cover.rows[i];
            const float share = cover.amplitudes[i] * cover.amplitudes[i];
            free += share * model.free[r];
            seen_over_symbols += share * (drift_into(map, r, model.free) +
                                          real_row(std::norm(map.rows[r].drift[r])));
        }
        const auto weight = [&](float deviation, const Row& seen) PUCCH_LAMBDA {
            return deviation * energy * greater(seen, real_row(least_seen));
        };
        slopes[c] = { slope_and_weight(products[0],
                                       weight(ShiftProfiles::subcarrier_deviation,
                                              shift_profiles.spread(1, free))),
                      slope_and_weight(products[1],
                                       weight(map.time_deviation, seen_over_symbols)) };
    }
}

CodeOffsets::CodeOffsets(Span<const CellModel> models, Scratch& scratch)
    : d_models(models)
{
    for (int p = 0; p < models.size; ++p) {
        d_slopes.at(p) =
            scratch.take<Slopes>(static_cast<int>(models[p].map().covers.size())).data;
        measure(models[p], d_slopes.at(p));
    }
}

Offsets CodeOffsets::of(const Carrier& carrier, const Code& code) const
{
    gr_complex over_subcarriers = 0;
    gr_complex over_symbols = 0;
    for (int p = 0; p < d_models.size; ++p) {
        const Code::Place& place = code.places[p];
        over_subcarriers += d_slopes[p][place.cover].over_subcarriers[place.shift];
        over_symbols += d_slopes[p][place.cover].over_symbols[place.shift];
    }
    return { radians_of(over_subcarriers, n_shifts) / (-2 * pi * carrier.scs_hz()),
             radians_of(over_symbols, d_models.front().map().area.n_symbols) /
                 (2 * pi * carrier.symbol_duration_s()) };
}

} // namespace gr::pucch
