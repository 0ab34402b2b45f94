// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A timing offset turns the phase across subcarriers, and a frequency offset across
// symbols.


#include "receiver/model/grids.h"
#include <gnuradio/pucch/carrier.h>

namespace gr::pucch {

struct Offsets {
    double timing_s = 0;
    double frequency_hz = 0;

    bool is_zero() const { return timing_s == 0 && frequency_hz == 0; }
    Offsets operator+(const Offsets& other) const
    {
        return { timing_s + other.timing_s, frequency_hz + other.frequency_hz };
    }
    Offsets operator-() const { return { -timing_s, -frequency_hz }; }
};

//! Gives these offsets to `count` sets of an area's elements.
void rotate(const Carrier& carrier,
            const Area& area,
            const Offsets& offsets,
            gr_complex* elements,
            int count);

} // namespace gr::pucch
