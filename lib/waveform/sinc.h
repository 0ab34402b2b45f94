// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/bessel.h"
#include "sequence/phase.h"

#include <boost/math/special_functions/sinc.hpp>

#include <array>

namespace gr::pucch {

constexpr int sinc_half_width = 14;

//! The pulse that delays a signal by any fraction of a sample; flat within 0.01 dB over
//! 85 % of the rate.
inline double windowed_sinc(double samples, double half_width = sinc_half_width)
{
    constexpr double kaiser_beta = 6;
    const double x = samples / half_width;
    if (std::abs(x) >= 1) {
        return 0;
    }
    return boost::math::sinc_pi(pi * samples) *
           bessel_i0(kaiser_beta * std::sqrt(1 - x * x)) / bessel_i0(kaiser_beta);
}

//! One output of a filter. VOLK 2.5's kernel for this crashes on unaligned samples.
inline std::complex<float>
filtered(const std::complex<float>* samples, const float* taps, int count)
{
    std::array<std::complex<float>, 4> sums{};
    int n = 0;
    for (; n + 4 <= count; n += 4) {
        for (int lane = 0; lane < 4; ++lane) {
            sums[lane] += taps[n + lane] * samples[n + lane];
        }
    }
    for (; n < count; ++n) {
        sums[0] += taps[n] * samples[n];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

} // namespace gr::pucch
