// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A patch's elements as the cells of its code map, and how a channel that is not flat and
// steady moves energy between them.

#include "receiver/layout/code_map.h"

namespace gr::pucch {

struct Cells {
    const CodeMap* map = nullptr; //!< Null for a patch without codes
    int n_rx = 1;
    Row* values = nullptr;   //!< Antenna by antenna, and then by row
    Row* energies = nullptr; //!< By row: the mean over the antennas
    Row* foreign = nullptr;  //!< By row: 1 where a user who is not being detected sends
    bool has_foreign = false;
    float quiet_level = 0; //!< A first, robust estimate of the noise power

    Row& at(int antenna, int row) const { return values[antenna * map->n_rows() + row]; }
    void measure_energies() const;
};

//! With no cell marked as foreign.
Cells to_cells(const CodeMap& map,
               const gr_complex* elements,
               int n_rx,
               Scratch& scratch);

//! The inverse. It leaves symbols without rows as they are.
void to_elements(const Cells& cells, gr_complex* elements);

//! Writes each subcarrier's power in the rows that are not claimed.
void measure_unclaimed_rows(const CodeMap& map,
                            const gr_complex* elements,
                            int n_rx,
                            Row& power);

/*!
 * Over the twelve subcarriers, a channel is a sum of orthonormal polynomials. Each beyond
 * the constant spreads a cell over the other shifts of its row.
 */
struct ShiftProfiles {
    static constexpr int max_degree = 4;
    //! The standard deviation of a PRB's subcarrier numbers: the root of 143 / 12.
    static constexpr float subcarrier_deviation = 3.4520525;

    ShiftProfiles();

    //! What the polynomial of this degree under a shift puts into each cell.
    PUCCH_INLINE Row amplitudes(int degree, int shift) const
    {
        return row_at(d_amplitudes[degree - 1].data() + n_shifts - shift);
    }

    //! The power in each cell, if that polynomial has these powers under the shifts.
    PUCCH_INLINE Row spread(int degree, const Row& sources) const
    {
        Row sums[2] = {};
        for (int shift = 0; shift < n_shifts; ++shift) {
            sums[shift % 2] += sources.real(shift) *
                               row_at(d_powers[degree - 1].data() + n_shifts - shift);
        }
        return sums[0] + sums[1];
    }

    //! The same for the ramp, with complex sources.
    PUCCH_INLINE Row spread_values(const Row& sources) const
    {
        const Row is_real = unit_row();
        return is_real * spread(1, sources) +
               (1 - is_real) * spread(1, -1 * times_j(sources));
    }

    //! Of one subcarrier, in each cell.
    const Row& subcarrier(int k) const { return d_dft[k]; }

private:
    using Periods =
        std::array<gr_complex, std::size_t{ 2 } * n_shifts>; // Any shift is one load

    std::array<Periods, max_degree> d_amplitudes;
    std::array<Periods, max_degree> d_powers;
    alignas(32) std::array<Row, n_shifts> d_dft;
};

extern const ShiftProfiles shift_profiles;

//! The power in a row, if the ramps over time in the other rows have these powers.
PUCCH_INLINE Row drift_into(const CodeMap& map, int r, const Row* sources)
{
    const CodeRow& row = map.rows[r];
    Row sum{};
    for (int source = row.first_row; source < row.end_row; ++source) {
        sum += (source != r ? std::norm(row.drift[source]) : 0) * sources[source];
    }
    return sum;
}

} // namespace gr::pucch
