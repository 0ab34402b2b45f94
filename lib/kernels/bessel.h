// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// libc++ lacks the special functions of C++17.

#include <cmath>

namespace gr::pucch {

//! POSIX has this one.
inline double bessel_j0(double x) { return ::j0(x); }

//! The power series. Its terms are all positive, so it loses no precision.
inline double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

} // namespace gr::pucch
