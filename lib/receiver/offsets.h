// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A user's timing and frequency offset: measured in each occasion, and followed over
// many.

#include "receiver/hop.h"

namespace gr::pucch {

struct Offsets {
    double timing_s = 0;
    double frequency_hz = 0;

    bool is_zero() const { return timing_s == 0 && frequency_hz == 0; }
};

//! What these offsets multiply an area's elements by.
Vector rotation(const Carrier& carrier, const Area& area, const Offsets& offsets);

//! The phase slopes over subcarriers and symbols that remain once `patterns` are removed.
Offsets measure_offsets(const Carrier& carrier,
                        const Receptions& receptions,
                        const std::vector<Vector>& patterns,
                        double snr);

/*!
 * The delay at which the DMRS matches best, if noise would match that well with less than
 * exp(`log_level`). Over a wide band, a user far from the prior's centre is not decoded,
 * so only this can lead the tracker to it.
 */
std::optional<double> find_delay(const Receptions& receptions, double log_level);

/*!
 * Says where to centre the prior. It stays at zero until the mean of the measurements is
 * clearly outside what the prior covers anyway, so aligned users stay exactly orthogonal.
 */
class OffsetTracker
{
public:
    explicit OffsetTracker(const Carrier& carrier);

    void add(const Offsets& measured);
    Offsets centre() const { return { d_timing.centre(), d_frequency.centre() }; }

private:
    class Average
    {
    public:
        //! The prior suits a mean of `usual`, give or take `tolerance`.
        Average(double usual, double tolerance) : d_usual(usual), d_tolerance(tolerance)
        {
        }
        void add(double value);
        double centre() const;

    private:
        double d_usual;
        double d_tolerance;
        double d_count = 0;
        double d_mean = 0;
        double d_variance = 0;
    };

    Average d_timing;
    Average d_frequency;
};

} // namespace gr::pucch
