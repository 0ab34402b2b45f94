// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/ramp.h"

#include <Eigen/LU>

namespace gr::pucch {

Estimate OffsetEquations::estimate(int which, double noise) const
{
    const Eigen::Matrix2d inverse = information.inverse();
    return { inverse.row(which).dot(gradient), noise / 2 * inverse(which, which) };
}

Ramp::Ramp(double value, double time_s, const Doubt& doubt, double rate)
    : d_value(value), d_rate(rate), d_time_s(time_s), d_doubt(doubt)
{
    d_covariance.diagonal() << doubt.value * doubt.value, doubt.rate * doubt.rate;
}

Eigen::Matrix2d Ramp::covariance_at(double time_s) const
{
    const double elapsed = time_s - d_time_s;
    Eigen::Matrix2d step;
    step << 1, elapsed, 0, 1;
    Eigen::Matrix2d covariance = step * d_covariance * step.transpose();
    covariance(0, 0) += std::abs(elapsed) * d_doubt.value_walk * d_doubt.value_walk;
    covariance(1, 1) += std::abs(elapsed) * d_doubt.rate_walk * d_doubt.rate_walk;
    return covariance;
}

double Ramp::deviation_at(double time_s) const
{
    return std::sqrt(covariance_at(time_s)(0, 0));
}

void Ramp::update(double time_s, const Estimate& error)
{
    if (!std::isfinite(error.value) || !std::isfinite(error.variance)) {
        return;
    }
    d_covariance = covariance_at(time_s);
    d_value = at(time_s);
    d_time_s = time_s;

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
