// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/matrix.h"
#include "receiver/layout/groups.h"

namespace gr::pucch {

//! Of columns A, in a Scratch.
struct Projection {
    MatrixView correlation; //!< A^H y: a row for each column, a column for each antenna
    MatrixView gram;        //!< A^H A
};

//! Adds at most `max_lines` lines to a spectrum that has room for them, and uses up
//! `projection`.
void add_lines(Projection projection, int max_lines, Spectrum& spectrum);

//! Writes mode m of a hop, at its power in the prior and times `scale`, under `pattern`,
//! to the hop's place in a column for `area`.
void write_mode(const Hop& hop,
                const gr_complex* pattern,
                int m,
                double scale,
                const Area& area,
                Complex* column);

/*!
 * The joint Wiener fit of several users' channels to the elements of a patch.
 *
 * Each user brings a block of columns B: its modes under its hypothesis, scaled so that
 * their gains have the noise's variance. One inverse of I + B^H B then answers, for every
 * user, what the elements say about it once all the others are allowed for. A strong user
 * beside a weak one needs double precision.
 */
class PatchFit
{
public:
    struct Block {
        int first_column = 0;
        int n_columns = 0;
    };

    PatchFit(const Patch& patch, const SlotGrids& grids, Scratch& scratch);

    const Area& area() const { return d_area; }
    double energy() const { return d_elements.squaredNorm(); }
    //! The elements that belong to any user.
    double dimensions() const { return d_dimensions; }

    void scale(double gain) { d_elements *= gain; }

    //! Starts a fit, with room for columns that are all zero.
    void start(int n_columns, Scratch& scratch);
    Block add_block(int n_columns);
    Complex* column(int i) { return d_columns.col(i).data(); }
    int n_blocks() const { return d_n_blocks; }
    void solve(Scratch& scratch);

    const MatrixView& residual() const { return d_residual; }
    double residual_energy() const { return d_residual_energy; }
    //! How many dimensions' worth of noise the residual still holds.
    double residual_dimensions() const { return d_residual_dimensions; }

    //! About how many of the others the block has taken.
    double dimensions_of(Block block) const;
    //! The block's part of the elements.
    MatrixView contribution(Block block, Scratch& scratch) const;
    //! The block's projection, with the other blocks whitened away.
    Projection leave_out(Block block, Scratch& scratch) const;
    //! The projection of columns outside the fit, with all blocks whitened away.
    Projection probe(const MatrixView& columns, Scratch& scratch) const;

private:
    Area d_area;
    double d_dimensions;
    MatrixView d_elements;
    MatrixView d_residual;
    MatrixView d_columns{ nullptr, 0, 0 };
    MatrixView d_covariance{ nullptr, 0, 0 };
    MatrixView d_gains{ nullptr, 0, 0 };
    int d_n_blocks = 0;
    int d_n_columns = 0;
    double d_residual_energy = 0;
    double d_residual_dimensions = 0;
};

} // namespace gr::pucch
