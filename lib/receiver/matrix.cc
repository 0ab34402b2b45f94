// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/matrix.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace gr::pucch {
namespace {

// Eigen's blocked product first repacks its operands, which costs more than it saves
// below this.
constexpr Index few_columns = 8;

} // namespace

Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b)
{
    if (std::min(a.cols(), b.cols()) > few_columns) {
        return a * b;
    }
    Matrix result = Matrix::Zero(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index k = 0; k < a.cols(); ++k) {
            result.col(j) += b(k, j) * a.col(k);
        }
    }
    return result;
}

Matrix inner(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b)
{
    if (std::min(a.cols(), b.cols()) > few_columns) {
        return a.adjoint() * b;
    }
    return a.adjoint().lazyProduct(b);
}

Cholesky::Cholesky(Matrix matrix) : d_lower(std::move(matrix))
{
    const Eigen::LLT<Eigen::Ref<Matrix>> in_place(d_lower);
}

Matrix Cholesky::whiten(Matrix b) const
{
    for (Index k = 0; k < b.rows(); ++k) {
        const Index below = b.rows() - k - 1;
        for (Index j = 0; j < b.cols(); ++j) {
            b(k, j) /= d_lower(k, k).real();
            b.col(j).tail(below) -= b(k, j) * d_lower.col(k).tail(below);
        }
    }
    return b;
}

Matrix Cholesky::solve(Matrix b) const
{
    b = whiten(std::move(b));
    for (Index k = b.rows() - 1; k >= 0; --k) {
        const Index below = b.rows() - k - 1;
        for (Index j = 0; j < b.cols(); ++j) {
            b(k, j) -= d_lower.col(k).tail(below).dot(b.col(j).tail(below));
            b(k, j) /= d_lower(k, k).real();
        }
    }
    return b;
}

Matrix Cholesky::inverse() const
{
    return solve(Matrix::Identity(d_lower.rows(), d_lower.rows()));
}

double Cholesky::log_determinant() const
{
    return 2 * d_lower.diagonal().real().array().log().sum();
}

Eigenmodes eigenmodes(const Matrix& hermitian)
{
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(hermitian);
    return { solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse() };
}

} // namespace gr::pucch
