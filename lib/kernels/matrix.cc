// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/matrix.h"
#include "kernels/simd.h"

namespace gr::pucch {
namespace {

// Two complex numbers.
using Pair
    __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias)) =
        double;
using Scalar = std::complex<double>;

PUCCH_INLINE void store(Scalar* to, Pair x) { *reinterpret_cast<Pair*>(to) = x; }
PUCCH_INLINE Pair pair_at(const Scalar* x) { return *reinterpret_cast<const Pair*>(x); }

// `n_pairs` of the rows of a b, for one column b. Real and imaginary parts of b are
// summed apart, so that the loop needs no shuffles.
template <int n_pairs>
PUCCH_INLINE void
times_column(const Scalar* a, Index columns, Index stride, const Scalar* b, Scalar* out)
{
    Pair by_real[n_pairs] = {};
    Pair by_imag[n_pairs] = {};
    for (Index k = 0; k < columns; ++k, a += stride) {
        for (int i = 0; i < n_pairs; ++i) {
            by_real[i] += b[k].real() * pair_at(a + 2 * i);
            by_imag[i] += b[k].imag() * pair_at(a + 2 * i);
        }
    }
    for (int i = 0; i < n_pairs; ++i) {
        const Pair& q = by_imag[i];
        store(out + 2 * i, by_real[i] + Pair{ -q[1], q[0], -q[3], q[2] });
    }
}

PUCCH_CLONES void multiply(MatrixIn a, MatrixIn b, Scalar* out)
{
    for (Index j = 0; j < b.cols(); ++j, out += a.rows()) {
        const Scalar* column = b.data() + j * b.outerStride();
        Index i = 0;
        for (; i + 12 <= a.rows(); i += 12) {
            times_column<6>(a.data() + i, a.cols(), a.outerStride(), column, out + i);
        }
        for (; i + 2 <= a.rows(); i += 2) {
            times_column<1>(a.data() + i, a.cols(), a.outerStride(), column, out + i);
        }
        for (; i < a.rows(); ++i) {
            out[i] = 0;
            for (Index k = 0; k < a.cols(); ++k) {
                out[i] += a(i, k) * column[k];
            }
        }
    }
}

// `count` entries of a^H b, for one column b.
template <int count>
PUCCH_INLINE void
inner_entries(const Scalar* a, Index rows, Index stride, const Scalar* b, Scalar* out)
{
    Pair straight[count] = {};
    Pair crossed[count] = {};
    for (Index i = 0; i + 2 <= rows; i += 2) {
        const Pair y = pair_at(b + i);
        for (int k = 0; k < count; ++k) {
            straight[k] += pair_at(a + k * stride + i) * y;
            crossed[k] += pair_at(a + k * stride + i) * Pair{ y[1], y[0], y[3], y[2] };
        }
    }
    for (int k = 0; k < count; ++k) {
        const Pair& s = straight[k];
        const Pair& c = crossed[k];
        out[k] = { s[0] + s[1] + s[2] + s[3], c[0] - c[1] + c[2] - c[3] };
        if (rows % 2 == 1) {
            out[k] += std::conj(a[k * stride + rows - 1]) * b[rows - 1];
        }
    }
}

PUCCH_CLONES void inner_column(const Scalar* a,
                               Index rows,
                               Index columns,
                               Index stride,
                               const Scalar* b,
                               Scalar* out)
{
    Index k = 0;
    for (; k + 4 <= columns; k += 4) {
        inner_entries<4>(a + k * stride, rows, stride, b, out + k);
    }
    for (; k < columns; ++k) {
        inner_entries<1>(a + k * stride, rows, stride, b, out + k);
    }
}

void inner_columns(MatrixIn a, MatrixIn b, Scalar* out)
{
    for (Index j = 0; j < b.cols(); ++j, out += a.cols()) {
        inner_column(a.data(), a.rows(), a.cols(), a.outerStride(), b.col(j).data(), out);
    }
}

// Solves U^H x = b for rows `first` to `end`, in place. Earlier rows of b are zero.
PUCCH_CLONES void
forward_substitute(const MatrixView& upper, Scalar* b, Index first, Index end)
{
    for (Index i = first; i < end; ++i) {
        const Scalar* column = upper.data() + i * upper.rows();
        Scalar known;
        inner_entries<1>(column + first, i - first, 0, b + first, &known);
        b[i] = (b[i] - known) * (1 / column[i].real());
    }
}

} // namespace

MatrixView product(MatrixIn a, MatrixIn b, Scratch& scratch)
{
    MatrixView result = take_matrix(a.rows(), b.cols(), scratch);
    multiply(a, b, result.data());
    return result;
}

Matrix product(MatrixIn a, MatrixIn b)
{
    Matrix result(a.rows(), b.cols());
    multiply(a, b, result.data());
    return result;
}

MatrixView inner(MatrixIn a, MatrixIn b, Scratch& scratch)
{
    MatrixView result = take_matrix(a.cols(), b.cols(), scratch);
    inner_columns(a, b, result.data());
    return result;
}

Matrix inner(MatrixIn a, MatrixIn b)
{
    Matrix result(a.cols(), b.cols());
    inner_columns(a, b, result.data());
    return result;
}


// Column by column, U^H U = matrix, so that every step is an inner product of two
// columns.
Cholesky::Cholesky(const MatrixView& matrix, double least_pivot) : d_upper(matrix)
{
    for (Index j = 0; j < d_upper.cols(); ++j) {
        Scalar* column = d_upper.col(j).data();
        forward_substitute(d_upper, column, 0, j);
        const double left = column[j].real() - d_upper.col(j).head(j).squaredNorm();
        column[j] = std::sqrt(std::max({ left, least_pivot, 1e-14 * column[j].real() }));
    }
}

void Cholesky::whiten(MatrixView& b) const
{
    for (Index j = 0; j < b.cols(); ++j) {
        forward_substitute(d_upper, b.col(j).data(), 0, b.rows());
    }
}

// With W = U^-H, which is lower triangular, the inverse is W^H W.
MatrixView Cholesky::inverse(Scratch& scratch) const
{
    const Index n = d_upper.rows();
    MatrixView result = take_matrix(n, n, scratch);
    Scratch rest = scratch;
    MatrixView w = take_matrix(n, n, rest);
    w.setIdentity();
    for (Index j = 0; j < n; ++j) {
        forward_substitute(d_upper, w.col(j).data(), j, n);
    }
    for (Index j = 0; j < n; ++j) {
        inner_column(&w(j, 0), n - j, j + 1, n, &w(j, j), result.col(j).data());
        result.row(j).head(j) = result.col(j).head(j).adjoint();
    }
    return result;
}

double Cholesky::log_determinant() const
{
    return 2 * d_upper.diagonal().real().array().log().sum();
}

} // namespace gr::pucch
