// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The receiver's linear algebra. Eigen's solvers are slow to compile, so they are built
// once.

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

//! The Cholesky factor of a positive definite matrix, of which the lower half is read.
class Cholesky
{
public:
    explicit Cholesky(Matrix matrix);

    //! L^-1 b
    Matrix whiten(Matrix b) const;
    Matrix solve(Matrix b) const;
    Matrix inverse() const;
    double log_determinant() const;

private:
    Matrix d_lower;
};

struct Eigenmodes {
    RealVector values; //!< The largest first
    Matrix vectors;
};

Eigenmodes eigenmodes(const Matrix& hermitian);

} // namespace gr::pucch
