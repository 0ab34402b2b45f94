// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/patch_fit.h"
#include "kernels/simd.h"

namespace gr::pucch {
namespace {

// Assignment to a view would copy into its memory.
void point_at(MatrixView& view, const MatrixView& other)
{
    new (&view) MatrixView(other);
}

} // namespace

// Gram-Schmidt, carried out on the Gram matrix. A mode that the earlier ones already span
// is passed over, as happens to the time patterns when only one symbol is known.
void add_lines(Projection projection, int max_lines, Spectrum& spectrum)
{
    MatrixView& gram = projection.gram;
    MatrixView& correlation = projection.correlation;
    const int limit = spectrum.lines.size + max_lines;
    for (Index m = 0; m < gram.rows() && spectrum.lines.size < limit; ++m) {
        const double before = gram(m, m).real();
        double gain = before;
        for (Index n = 0; n < m; ++n) { // Above the diagonal: what the earlier lines take
            for (Index j = 0; j < n; ++j) {
                gram(n, m) -= gram(n, j) * gram(j, m);
            }
            const Complex overlap = gram(m, n) =
                std::conj(gram(n, m)) * gram(n, n).real();
            gain -= (overlap * gram(n, m)).real();
            correlation.row(m) -= overlap * correlation.row(n);
        }
        const bool is_new = gain > 1e-6 * before && gain > 1e-3 / max_snr;
        gram(m, m) = is_new ? 1 / gain : 0;
        if (is_new) {
            spectrum.lines.push_back(
                { static_cast<float>(gain),
                  static_cast<float>(correlation.row(m).squaredNorm() / gain) });
        }
    }
}

PUCCH_CLONES void write_mode(const Hop& hop,
                             const gr_complex* pattern,
                             int m,
                             double scale,
                             const Area& area,
                             Complex* column)
{
    using Doubles __attribute__((vector_size(8 * n_lanes), aligned(8), may_alias)) =
        double;
    const Modes& modes = hop.shape->modes;
    const Mode& mode = modes.list[m];
    const gr_complex* frequency = modes.frequency(mode.frequency);
    for (int l = 0; l < modes.length; ++l) {
        const double weight = scale * std::sqrt(mode.power) * modes.time(mode.time)[l];
        Complex* row = column + area.row_of(hop.area, l);
        for (int k = 0; k < modes.width; k += quad_size, pattern += quad_size) {
            *reinterpret_cast<Doubles*>(row + k) =
                weight * __builtin_convertvector(
                             times(quad_at(frequency + k), quad_at(pattern)), Doubles);
        }
    }
}

PatchFit::PatchFit(const Patch& patch, const SlotGrids& grids, Scratch& scratch)
    : d_area(patch.area),
      d_dimensions(patch.n_elements),
      d_elements(take_matrix(d_area.size(), grids.n_rx, scratch)),
      d_residual(take_matrix(d_area.size(), grids.n_rx, scratch))
{
    const Span<gr_complex> elements =
        Scratch(scratch).take<gr_complex>(grids.n_rx * d_area.size());
    gather(grids, d_area, patch.mask.data(), 1, elements.data);
    std::copy(elements.begin(), elements.end(), d_elements.data());
}

void PatchFit::start(int n_columns, Scratch& scratch)
{
    point_at(d_columns, take_matrix(d_area.size(), n_columns, scratch));
    d_columns.setZero();
    d_n_blocks = d_n_columns = 0;
}

PatchFit::Block PatchFit::add_block(int n_columns)
{
    ++d_n_blocks;
    return { std::exchange(d_n_columns, d_n_columns + n_columns), n_columns };
}

void PatchFit::solve(Scratch& scratch)
{
    MatrixView precision = gram_of(d_columns, scratch);
    precision.diagonal().array() += 1;
    point_at(d_covariance, Cholesky(precision, 1).inverse(scratch));
    const MatrixView correlation = inner(d_columns, d_elements, scratch);
    point_at(d_gains, product(d_covariance, correlation, scratch));
    Scratch rest = scratch;
    d_residual = d_elements - product(d_columns, d_gains, rest);
    d_residual_energy = d_residual.squaredNorm();
    // The trace of the square of the map from elements to residual.
    d_residual_dimensions = d_dimensions - d_n_columns + d_covariance.squaredNorm();
}

double PatchFit::dimensions_of(Block block) const
{
    return block.n_columns -
           d_covariance.middleCols(block.first_column, block.n_columns).squaredNorm();
}

MatrixView PatchFit::contribution(Block block, Scratch& scratch) const
{
    return product(d_columns.middleCols(block.first_column, block.n_columns),
                   d_gains.middleRows(block.first_column, block.n_columns),
                   scratch);
}

// The block's own part of the inverse is (I + G)^-1, and its gains are that times z.
Projection PatchFit::leave_out(Block block, Scratch& scratch) const
{
    const auto [first, count] = block;
    MatrixView own = take_matrix(count, count, scratch);
    own = d_covariance.block(first, first, count, count);
    MatrixView precision = Cholesky(own).inverse(scratch);
    const MatrixView correlation =
        product(precision, d_gains.middleRows(first, count), scratch);
    precision.diagonal().array() -= 1;
    return { correlation, precision };
}

Projection PatchFit::probe(const MatrixView& columns, Scratch& scratch) const
{
    const MatrixView overlap = inner(d_columns, columns, scratch);
    const MatrixView fitted = product(d_covariance, overlap, scratch);
    Projection projection{ inner(columns, d_residual, scratch),
                           gram_of(columns, scratch) };
    projection.gram -= inner(overlap, fitted, scratch);
    return projection;
}

} // namespace gr::pucch
