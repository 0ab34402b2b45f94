// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A user's timing and frequency offset: measured in each occasion, and followed over
// many.

#include "receiver/model/likelihood.h"
#include "receiver/model/rotation.h"

namespace gr::pucch {

//! The phase slopes over subcarriers and symbols that remain once what was sent is
//! removed.
Offsets measure_offsets(const Carrier& carrier, Fits fits, float snr, Scratch scratch);

/*!
 * The delay at which the DMRS matches best, if noise would match that well with less than
 * exp(`log_level`). Over a wide band, a user far from the prior's centre is not decoded,
 * so only this can lead the tracker to it.
 */
std::optional<double> find_delay(Fits dmrs, float log_level, Scratch scratch);

/*!
 * Says where to centre the prior. It stays at zero until the mean of the measurements is
 * clearly outside what the prior covers anyway, so aligned users stay exactly orthogonal.
 */
class OffsetTracker
{
public:
    explicit OffsetTracker(const Carrier& carrier);

    void add(const Offsets& measured, int hop_symbols);
    const Offsets& centre() const { return d_centre; }
    //! Of this many measurements.
    Offsets mean() const { return { d_timing.mean, d_frequency.mean }; }
    double count() const { return d_count; }

private:
    //! The prior suits a mean of `usual`, give or take `tolerance`.
    struct Average {
        double usual;
        double tolerance;
        double mean = 0;
        double variance = 0;

        //! Returns the centre.
        double add(double value, double weight);
    };

    Average d_timing;
    Average d_frequency;
    double d_symbol_s;
    double d_count = 0;
    double d_weight = 1;
    Offsets d_centre;
};

} // namespace gr::pucch
