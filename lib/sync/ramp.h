// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Eigen/Core>

namespace gr::pucch {

struct Estimate {
    double value = 0;
    double variance = 0;
};

//! The normal equations of a least-squares fit of a delay (0) and a frequency offset (1).
struct OffsetEquations {
    Eigen::Matrix2d information = Eigen::Matrix2d::Zero();
    Eigen::Vector2d gradient = Eigen::Vector2d::Zero();

    //! `noise` is the power of the complex noise on each element.
    Estimate estimate(int which, double noise) const;
};

//! A Kalman filter for a quantity that changes at a slowly wandering rate.
class Ramp
{
public:
    //! Standard deviations: at the start, gained in one second, and in every measurement.
    struct Doubt {
        double value;
        double rate;
        double value_walk;
        double rate_walk;
        double measurement;
    };

    //! A constant.
    explicit Ramp(double value = 0) : d_value(value) {}
    Ramp(double value, double time_s, const Doubt& doubt, double rate = 0);

    double at(double time_s) const { return d_value + d_rate * (time_s - d_time_s); }
    double rate() const { return d_rate; }
    //! The value at the last update.
    double last() const { return d_value; }
    //! The standard deviation of at(time_s).
    double deviation_at(double time_s) const;

    void shift(double amount) { d_value += amount; }
    //! The same line, with `amount_s` added to the times that it is asked about.
    void renumber(double amount_s) { d_time_s += amount_s; }
    //! `error` is the truth less at(time_s).
    void update(double time_s, const Estimate& error);

private:
    Eigen::Matrix2d covariance_at(double time_s) const;

    double d_value;
    double d_rate = 0;
    double d_time_s = 0;
    Doubt d_doubt{};
    Eigen::Matrix2d d_covariance = Eigen::Matrix2d::Zero();
};

} // namespace gr::pucch
