// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How surprising a hypothesis's share of the energy would be in noise alone.
//
// The statistic is T = E / |y|^2 = sum(w e) / |y|^2 over the lines of a spectrum, with
// Wiener weights w. In white noise each line's energy, and the rest, are independent
// gamma variables, so the law of T depends on neither the noise power nor the hypothesis.

#include "receiver/model/likelihood.h"

namespace gr::pucch {


//! T exceeds a share t where the sum of (w - t) e over the lines, less t times the rest,
//! is positive.
class EnergyShare
{
public:
    //! One weight for each line. `dimensions` are those of one antenna, the lines
    //! included.
    EnergyShare(Span<const float> weights, double dimensions, int n_rx);

    Span<const float> weights() const { return d_weights; }
    double rest_dimensions() const { return d_rest_dimensions; }

    //! The natural logarithm of P(T > share), which it gives within 1 %.
    double log_tail(double share) const;
    //! The inverse of log_tail().
    double share_at(double log_probability) const;
    //! The exponential tilt under which T is centred on `share`.
    double saddle_point(double share) const;

private:
    struct Cumulants {
        double slope;
        double curvature;
        double third;
        double fourth;
    };
    Cumulants cumulants(double share, double tilt) const;

    Span<const float> d_weights;
    double d_n_rx;
    double d_rest_dimensions; // Over all antennas
};

//! The natural logarithm of the chance that noise alone fits one given hypothesis this
//! well.
float log_p_value(const Spectrum& spectrum, float snr, Scratch scratch);

} // namespace gr::pucch
