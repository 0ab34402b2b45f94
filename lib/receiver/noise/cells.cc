// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/cells.h"

#include "kernels/matrix.h"
#include "sequence/phase.h"

namespace gr::pucch {

namespace {

// A row's subcarriers, from a hop's symbols without their base sequence.
PUCCH_INLINE Row combine(const CodeRow& row, const Row* symbols)
{
    RowSum sum;
    for (std::uint32_t left = row.symbols; left != 0; left &= left - 1) {
        const int l = __builtin_ctz(left);
        sum.add(std::conj(row.weights[l]), symbols[l]);
    }
    return sum.total();
}

PUCCH_INLINE void despread(const CodeMap& map, const gr_complex* elements, Row* symbols)
{
    for (int i = 0; i < map.area.size(); i += n_shifts) {
        *symbols++ = conj_times(row_at(map.base.data() + i), row_at(elements + i));
    }
}

PUCCH_INLINE Row dft(const Row& x)
{
    RowSum sum;
    for (int k = 0; k < n_shifts; ++k) {
        sum.add(x[k], shift_profiles.subcarrier(k));
    }
    return sum.total();
}

} // namespace

const ShiftProfiles shift_profiles;

ShiftProfiles::ShiftProfiles()
{
    const Matrix transform =
        Matrix::NullaryExpr(n_shifts, n_shifts, [](Index s, Index k) {
            return root_of_unity(-s * k, n_shifts) / std::sqrt(n_shifts);
        });
    Matrix polynomials(n_shifts, max_degree + 1);
    for (int degree = 0; degree <= max_degree; ++degree) {
        auto own = polynomials.col(degree);
        for (int k = 0; k < n_shifts; ++k) {
            own[k] = std::pow(k - 5.5, degree);
        }
        own -= product(polynomials.leftCols(degree),
                       inner(polynomials.leftCols(degree), own));
        own.normalize();
    }
    const Matrix spectra = product(transform, polynomials.rightCols(max_degree));
    for (int i = 0; i < 2 * n_shifts; ++i) {
        for (int d = 0; d < max_degree; ++d) {
            d_amplitudes.at(d).at(i) = gr_complex(spectra(i % n_shifts, d));
            d_powers.at(d).at(i) = gr_complex(1, 1) * std::norm(d_amplitudes.at(d).at(i));
        }
    }
    for (int i = 0; i < n_shifts * n_shifts; ++i) {
        d_dft.at(i / n_shifts)
            .set(i % n_shifts, gr_complex(transform(i % n_shifts, i / n_shifts)));
    }
}

PUCCH_CLONES void Cells::measure_energies() const
{
    const float per_antenna = 1 / static_cast<float>(n_rx);
    for (int r = 0, n_rows = map->n_rows(); r < n_rows; ++r) {
        Row sum{};
        for (int a = 0; a < n_rx; ++a) {
            sum += powers(values[a * n_rows + r]);
        }
        energies[r] = per_antenna * sum;
    }
}

PUCCH_CLONES Cells to_cells(const CodeMap& map,
                            const gr_complex* elements,
                            int n_rx,
                            Scratch& scratch)
{
    const int n_rows = map.n_rows();
    Row* values = scratch.take<Row>((n_rx + 2) * n_rows).data;
    const Cells cells{
        &map, n_rx, values, values + n_rx * n_rows, values + (n_rx + 1) * n_rows
    };
    Row symbols[max_rows];
    for (int a = 0; a < n_rx; ++a, elements += map.area.size()) {
        despread(map, elements, symbols);
        for (int r = 0; r < n_rows; ++r) {
            values[a * n_rows + r] = combine(map.rows[r], symbols);
        }
    }
    for (int i = 0; i < n_rx * n_rows; ++i) {
        values[i] = dft(values[i]);
    }
    clear_quads(cells.foreign->data(), 3 * n_rows);
    cells.measure_energies();
    return cells;
}

PUCCH_CLONES void to_elements(const Cells& cells, gr_complex* elements)
{
    const CodeMap& map = *cells.map;
    Row subcarriers[max_rows];
    for (int a = 0; a < cells.n_rx; ++a) {
        for (int r = 0; r < map.n_rows(); ++r) {
            subcarriers[r] = conjugate(dft(conjugate(cells.at(a, r))));
        }
        for (int first = 0; first < map.n_rows(); first = map.rows[first].end_row) {
            for (std::uint32_t left = map.rows[first].symbols; left != 0;
                 left &= left - 1) {
                const int l = __builtin_ctz(left);
                RowSum sum;
                for (int r = first; r < map.rows[first].end_row; ++r) {
                    sum.add(map.rows[r].weights[l], subcarriers[r]);
                }
                store(elements + a * map.area.size() + l * n_shifts,
                      times(row_at(map.base.data() + l * n_shifts), sum.total()));
            }
        }
    }
}

PUCCH_CLONES void measure_unclaimed_rows(const CodeMap& map,
                                         const gr_complex* elements,
                                         int n_rx,
                                         Row& power)
{
    power = Row{};
    Row symbols[max_rows];
    for (int a = 0; a < n_rx; ++a, elements += map.area.size()) {
        despread(map, elements, symbols);
        for (const CodeRow& row : map.rows) {
            power += row.is_claimed ? Row{} : powers(combine(row, symbols));
        }
    }
}

} // namespace gr::pucch
