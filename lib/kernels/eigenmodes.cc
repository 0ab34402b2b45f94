// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/matrix.h"

#include <Eigen/Eigenvalues>

namespace gr::pucch {

Eigenmodes eigenmodes(const Matrix& hermitian)
{
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(hermitian);
    return { solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse() };
}

} // namespace gr::pucch
