// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Dense linear algebra in double precision. Its matrices are too small for the blocked
// products and solvers of Eigen to pay, and Eigen cannot choose its instructions at run
// time, so these are our own.

#include "kernels/scratch.h"

#include <Eigen/Core>

namespace gr::pucch {

using Matrix = Eigen::MatrixXcd;
using RealMatrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXcd;
using RealVector = Eigen::VectorXd;
using Index = Eigen::Index;

using MatrixView = Eigen::Map<Matrix>;
using MatrixIn = const Eigen::Ref<const Matrix>&;

//! Not initialised.
inline MatrixView take_matrix(Index rows, Index columns, Scratch& scratch)
{
    return { scratch.take<Matrix::Scalar>(static_cast<int>(rows * columns)).data,
             rows,
             columns };
}

//! a b
MatrixView product(MatrixIn a, MatrixIn b, Scratch& scratch);
Matrix product(MatrixIn a, MatrixIn b);
//! a^H b
MatrixView inner(MatrixIn a, MatrixIn b, Scratch& scratch);
Matrix inner(MatrixIn a, MatrixIn b);


//! The Cholesky factor L of a positive definite matrix, which it overwrites.
class Cholesky
{
public:
    //! No pivot falls below `least_pivot`, whatever rounding does.
    explicit Cholesky(const MatrixView& matrix, double least_pivot = 0);

    //! Replaces b by L^-1 b.
    void whiten(MatrixView& b) const;

    MatrixView inverse(Scratch& scratch) const;
    double log_determinant() const;

private:
    MatrixView d_upper; // L^H
};

struct Eigenmodes {
    RealVector values; //!< The largest first
    Matrix vectors;
};

Eigenmodes eigenmodes(const Matrix& hermitian);

} // namespace gr::pucch
