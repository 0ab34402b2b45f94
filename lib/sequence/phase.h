// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

namespace gr::pucch {

constexpr double pi = 3.14159265358979323846;
constexpr double sqrt_half = 0.70710678118654752440;

//! exp(j 2 pi turns)
inline std::complex<double> phasor(double turns)
{
    return std::polar(1.0, 2 * pi * turns);
}

//! exp(j 2 pi k / n)
inline std::complex<double> root_of_unity(long k, long n)
{
    return phasor(static_cast<double>(k % n) / static_cast<double>(n));
}

} // namespace gr::pucch
