// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/matrix.h"
#include "sequence/clones.h"

#include <Eigen/Eigenvalues>


namespace gr::pucch {
namespace {

// Two complex numbers. The compiler uses the widest registers that each clone has.
using Pair = double
    __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias));
using Scalar = std::complex<double>;

inline Pair& pair_at(Scalar* x) { return *reinterpret_cast<Pair*>(x); }
inline const Pair& pair_at(const Scalar* x) { return *reinterpret_cast<const Pair*>(x); }

// out = a b, for one column b. Real and imaginary parts of b are summed apart, so that
// the loop needs no shuffles.
PUCCH_CLONES void times_column(const Scalar* a,
                               Index rows,
                               Index columns,
                               Index stride,
                               const Scalar* b,
                               Scalar* out)
{
    Index i = 0;
    for (; i + 4 <= rows; i += 4) {
        Pair by_real[2] = {};
        Pair by_imag[2] = {};
        for (Index k = 0; k < columns; ++k) {
            for (Index half = 0; half < 2; ++half) {
                by_real[half] += b[k].real() * pair_at(a + k * stride + i + 2 * half);
                by_imag[half] += b[k].imag() * pair_at(a + k * stride + i + 2 * half);
            }
        }
        for (Index half = 0; half < 2; ++half) {
            const Pair& q = by_imag[half];
            pair_at(out + i + 2 * half) =
                by_real[half] + Pair{ -q[1], q[0], -q[3], q[2] };
        }
    }
    for (; i < rows; ++i) {
        Scalar sum = 0;
        for (Index k = 0; k < columns; ++k) {
            sum += a[k * stride + i] * b[k];
        }
        out[i] = sum;
    }
}

// out = a^H b, for one column b.
PUCCH_CLONES void inner_column(const Scalar* a,
                               Index rows,
                               Index columns,
                               Index stride,
                               const Scalar* b,
                               Scalar* out)
{
    for (Index k = 0; k < columns; ++k, a += stride) {
        Pair straight[2] = {};
        Pair crossed[2] = {};
        Index i = 0;
        for (; i + 4 <= rows; i += 4) {
            for (Index half = 0; half < 2; ++half) {
                const Pair y = pair_at(b + i + 2 * half);
                straight[half] += pair_at(a + i + 2 * half) * y;
                crossed[half] +=
                    pair_at(a + i + 2 * half) * Pair{ y[1], y[0], y[3], y[2] };
            }
        }
        const Pair s = straight[0] + straight[1];
        const Pair c = crossed[0] + crossed[1];
        Scalar sum(s[0] + s[1] + s[2] + s[3], c[0] - c[1] + c[2] - c[3]);
        for (; i < rows; ++i) {
            sum += std::conj(a[i]) * b[i];
        }
        out[k] = sum;
    }
}

} // namespace

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b)
{
    Matrix result(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        times_column(a.data(),
                     a.rows(),
                     a.cols(),
                     a.outerStride(),
                     b.col(j).data(),
                     result.col(j).data());
    }
    return result;
}

Matrix inner(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b)
{
    Matrix result(a.cols(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        inner_column(a.data(),
                     a.rows(),
                     a.cols(),
                     a.outerStride(),
                     b.col(j).data(),
                     result.col(j).data());
    }
    return result;
}

Matrix gram_of(const Matrix& a)
{
    Matrix result(a.cols(), a.cols());
    for (Index j = 0; j < a.cols(); ++j) {
        inner_column(a.col(j).data(),
                     a.rows(),
                     a.cols() - j,
                     a.rows(),
                     a.col(j).data(),
                     &result(j, j));
        result.row(j).tail(a.cols() - j - 1) =
            result.col(j).tail(a.cols() - j - 1).adjoint();
    }
    return result;
}

// Column by column, U^H U = matrix, so that every step is an inner product of two
// columns.
Cholesky::Cholesky(Matrix matrix) : d_upper(std::move(matrix))
{
    for (Index j = 0; j < d_upper.cols(); ++j) {
        Scalar* column = d_upper.col(j).data();
        forward_substitute(column, j);
        const double left = column[j].real() - d_upper.col(j).head(j).squaredNorm();
        column[j] = std::sqrt(std::max(left, 1e-14 * column[j].real()));
    }
}

// Solves U^H x = b for the first `count` rows, in place.
void Cholesky::forward_substitute(Scalar* b, Index count, Index first) const
{
    for (Index i = first; i < count; ++i) {
        Scalar known = 0;
        inner_column(&d_upper(first, i), i - first, 1, 0, b + first, &known);
        b[i] = (b[i] - known) / d_upper(i, i).real();
    }
}

Matrix Cholesky::whiten(Matrix b) const
{
    for (Index j = 0; j < b.cols(); ++j) {
        forward_substitute(b.col(j).data(), b.rows());
    }
    return b;
}

// With W = U^-H, which is lower triangular, the inverse is W^H W.
Matrix Cholesky::inverse() const
{
    const Index n = d_upper.rows();
    Matrix w = Matrix::Identity(n, n);
    for (Index j = 0; j < n; ++j) {
        forward_substitute(w.col(j).data(), n, j);
    }
    Matrix result(n, n);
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

Eigenmodes eigenmodes(const Matrix& hermitian)
{
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(hermitian);
    return { solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse() };
}

} // namespace gr::pucch
