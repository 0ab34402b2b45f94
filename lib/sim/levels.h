// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the impairments' keys amount to, with their defaults. The simulator and the block
// both read them here.

#include "sequence/random.h"
#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/impairments.h>

#include <algorithm>
#include <cmath>

namespace gr::pucch {

inline double power_of(double level_db) { return std::pow(10, level_db / 10); }
inline double amplitude_of(double level_db) { return std::pow(10, level_db / 20); }

inline float antenna_gain(const Impairments& with, int antenna)
{
    return static_cast<float>(
        with.antenna_gain_db.empty() ? 1 : amplitude_of(with.antenna_gain_db[antenna]));
}

inline void amplify(gr_complex* values, int count, float gain)
{
    if (gain != 1) {
        std::transform(values, values + count, values, [=](auto x) { return gain * x; });
    }
}

//! The noise that is added at an antenna, as a multiple of the channel's.
inline double extra_noise(const Impairments& with, int antenna)
{
    return with.extra_noise_db.empty() ? 0 : power_of(with.extra_noise_db[antenna]) - 1;
}

//! The noise that an impulse adds, as a multiple of the channel's.
inline double impulse_noise(const Impairments& with)
{
    return power_of(with.impulse_db.value_or(0)) - 1;
}

inline int
draw_impulse_symbol(const Carrier& carrier, const Impairments& with, Random& random)
{
    return with.impulse_symbol.value_or(
        static_cast<int>(random.uniform() * carrier.symbols_per_slot()));
}

//! TS 38.211 7.4.2.1, TS 36.211 6.11
inline int n_cell_ids(const Carrier& carrier)
{
    return carrier.standard == Standard::lte ? 504 : 1008;
}

inline int other_cell_id(const Carrier& carrier, const Impairments& with)
{
    return with.other_cell_id.value_or((carrier.cell_id + 1) % n_cell_ids(carrier));
}

} // namespace gr::pucch
