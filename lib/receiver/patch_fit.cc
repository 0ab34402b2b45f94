// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/patch_fit.h"

namespace gr::pucch {

PatchFit::PatchFit(const Patch& patch, const SlotGrids& grids) : d_area(patch.area)
{
    RealVector power = RealVector::Zero(d_area.size());
    for (const Hop* hop : patch.hops) {
        const Index width = hop->area.n_subcarriers;
        for (int l = 0; l < hop->area.n_symbols; ++l) {
            power.segment(first_row(*hop, l), width) +=
                hop->power.segment(l * width, width);
        }
    }
    d_elements = gather(grids, d_area, power);
    d_dimensions = static_cast<double>((power.array() > 0).count());
}

Index PatchFit::first_row(const Hop& hop, int l) const
{
    return Index{ hop.area.first_symbol + l - d_area.first_symbol } *
               d_area.n_subcarriers +
           hop.area.first_subcarrier - d_area.first_subcarrier;
}

Matrix PatchFit::embed(const Hop& hop, const Matrix& columns) const
{
    const Index width = hop.area.n_subcarriers;
    Matrix wide = Matrix::Zero(d_area.size(), columns.cols());
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        wide.middleRows(first_row(hop, l), width) = columns.middleRows(l * width, width);
    }
    return wide;
}

Matrix PatchFit::extract(const Hop& hop, const Matrix& columns) const
{
    const Index width = hop.area.n_subcarriers;
    Matrix own(hop.area.size(), columns.cols());
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        own.middleRows(l * width, width) = columns.middleRows(first_row(hop, l), width);
    }
    return (hop.power.array() > 0).cast<double>().matrix().asDiagonal() * own;
}

void PatchFit::clear()
{
    d_blocks.clear();
    d_first_columns = { 0 };
}

std::size_t PatchFit::add_block(Matrix columns)
{
    d_first_columns.push_back(d_first_columns.back() + columns.cols());
    d_blocks.push_back(std::move(columns));
    return d_blocks.size() - 1;
}

void PatchFit::solve()
{
    d_columns.resize(d_area.size(), d_first_columns.back());
    for (std::size_t b = 0; b < d_blocks.size(); ++b) {
        d_columns.middleCols(d_first_columns[b], d_blocks[b].cols()) = d_blocks[b];
    }
    Matrix precision = gram_of(d_columns);
    precision.diagonal().array() += 1;
    d_covariance = Cholesky(std::move(precision)).inverse();
    d_gains = product(d_covariance, inner(d_columns, d_elements));
    d_residual = d_elements - product(d_columns, d_gains);
    // The trace of the square of the map from elements to residual.
    d_residual_dimensions =
        d_dimensions - static_cast<double>(d_columns.cols()) + d_covariance.squaredNorm();
}

Matrix PatchFit::contribution(std::size_t block) const
{
    return product(d_blocks[block],
                   d_gains.middleRows(d_first_columns[block], d_blocks[block].cols()));
}

// The block's own part of the inverse is (I + G)^-1, and its gains are that times z.
Projection PatchFit::leave_out(std::size_t block) const
{
    const Index first = d_first_columns[block];
    const Index count = d_blocks[block].cols();
    Matrix precision = Cholesky(d_covariance.block(first, first, count, count)).inverse();
    Matrix correlation = product(precision, d_gains.middleRows(first, count));
    precision.diagonal().array() -= 1;
    return { std::move(correlation), std::move(precision) };
}

Projection PatchFit::probe(const Matrix& columns) const
{
    const Matrix overlap = inner(d_columns, columns);
    return { inner(columns, d_residual),
             gram_of(columns) - inner(overlap, product(d_covariance, overlap)) };
}

} // namespace gr::pucch
