// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/ramp.h"

namespace gr::pucch {

Ramp::Ramp(double value, double time_s, const Doubt& doubt)
    : d_value(value), d_time_s(time_s), d_doubt(doubt)
{
    d_covariance.diagonal() << doubt.value * doubt.value, doubt.rate * doubt.rate;
}

void Ramp::update(double time_s, const Estimate& error)
{
    if (!std::isfinite(error.value) || !std::isfinite(error.variance)) {
        return;
    }
    const double elapsed = time_s - d_time_s;
    d_value = at(time_s);
    d_time_s = time_s;
    Eigen::Matrix2d step;
    step << 1, elapsed, 0, 1;
    d_covariance = step * d_covariance * step.transpose();
    d_covariance(0, 0) += std::abs(elapsed) * d_doubt.value_walk * d_doubt.value_walk;
    d_covariance(1, 1) += std::abs(elapsed) * d_doubt.rate_walk * d_doubt.rate_walk;

    const double variance = error.variance + d_doubt.measurement * d_doubt.measurement;
    const double squared = error.value * error.value;
    if (squared >
        25 * (d_covariance(0, 0) + variance)) { // A jump, and not the rate's doing
        d_covariance(0, 0) += squared;
    }
    const Eigen::Vector2d gain = d_covariance.col(0) / (d_covariance(0, 0) + variance);
    d_value += gain[0] * error.value;
    d_rate += gain[1] * error.value;
    d_covariance -= (gain * d_covariance.row(0)).eval();
}

} // namespace gr::pucch
