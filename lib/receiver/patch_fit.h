// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/groups.h"

namespace gr::pucch {

/*!
 * The joint Wiener fit of several users' channels to the elements of a patch.
 *
 * Each user brings a block of columns B: its modes under its hypothesis, scaled so that
 * their gains have the noise's variance. One inverse of I + B^H B then answers, for every
 * user, what the elements say about it once all the others are allowed for.
 */
class PatchFit
{
public:
    PatchFit(const Patch& patch, const SlotGrids& grids);

    double energy() const { return d_elements.squaredNorm(); }
    //! The elements that belong to any user.
    double dimensions() const { return d_dimensions; }

    //! Moves columns from a hop's area to the patch's, and back.
    Matrix embed(const Hop& hop, const Matrix& columns) const;
    Matrix extract(const Hop& hop, const Matrix& columns) const;

    void clear();
    //! Returns the block's number.
    std::size_t add_block(Matrix columns);
    std::size_t n_blocks() const { return d_blocks.size(); }
    void solve();

    const Matrix& residual() const { return d_residual; }
    //! How many dimensions' worth of noise the residual still holds.
    double residual_dimensions() const { return d_residual_dimensions; }

    //! The block's part of the elements.
    Matrix contribution(std::size_t block) const;
    //! The block's projection, with the other blocks whitened away.
    Projection leave_out(std::size_t block) const;
    //! The projection of columns outside the fit, with all blocks whitened away.
    Projection probe(const Matrix& columns) const;

private:
    Index first_row(const Hop& hop, int l) const;

    Area d_area;
    Matrix d_elements;
    double d_dimensions;
    std::vector<Matrix> d_blocks;
    std::vector<Index> d_first_columns;
    Matrix d_columns;
    Matrix d_covariance;
    Matrix d_gains;
    Matrix d_residual;
    double d_residual_dimensions = 0;
};

} // namespace gr::pucch
