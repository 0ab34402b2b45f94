// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The receiver's linear algebra. Its matrices are too small for the blocked products and
// solvers of Eigen to pay, and Eigen cannot choose its instructions at run time, so these
// are our own.

#include <Eigen/Core>

namespace gr::pucch {

using Matrix = Eigen::MatrixXcd;
using RealMatrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXcd;
using RealVector = Eigen::VectorXd;
using Index = Eigen::Index;

//! a b
Matrix product(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b);
//! a^H b
Matrix inner(const Eigen::Ref<const Matrix>& a, const Eigen::Ref<const Matrix>& b);

//! a^H a
Matrix gram_of(const Matrix& a);

//! The Cholesky factor L of a positive definite matrix.
class Cholesky
{
public:
    explicit Cholesky(Matrix matrix);

    //! L^-1 b
    Matrix whiten(Matrix b) const;

    Matrix inverse() const;
    double log_determinant() const;

private:
    void forward_substitute(std::complex<double>* b, Index count, Index first = 0) const;

    Matrix d_upper; // L^H
};

struct Eigenmodes {
    RealVector values; //!< The largest first
    Matrix vectors;
};

Eigenmodes eigenmodes(const Matrix& hermitian);

} // namespace gr::pucch
