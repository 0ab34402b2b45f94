// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the receiver assumes about every channel: a delay profile times a Doppler
// spectrum.

#include "receiver/matrix.h"
#include <gnuradio/pucch/carrier.h>

#include <vector>

namespace gr::pucch {

//! Above this SNR per element, the rounding of single-precision grids starts to show.
constexpr double max_snr = 1e6;

//! A mode that holds less than this many times the noise power changes no decision.
constexpr double negligible_mode = 0.05;

//! The product of one pattern over symbols and one over subcarriers.
struct Mode {
    int time;
    int frequency;
    double power; //!< All modes together hold 1 per element
};

//! The prior over a rectangle of elements, as orthonormal modes with independent gains.
struct Modes {
    Matrix frequency;       //!< One column a pattern; the first is flat in a narrow band
    RealMatrix time;        //!< The first is constant
    std::vector<Mode> list; //!< The strongest first

    //! Delays that a user might have, finely enough for this band, and what each does to
    //! it.
    RealVector delays_s;
    Matrix steering;

    //! How many modes matter at this SNR per element.
    int rank(double snr) const;
    //! For each time pattern, how many frequency patterns the first `rank` modes use.
    std::vector<int> extent(int rank) const;
};

//! Computed once for each shape, and kept.
const Modes& channel_modes(const Carrier& carrier, int n_subcarriers, int n_symbols);

//! The time constant of the prior's delay profile.
double prior_delay_s(const Carrier& carrier);
//! The highest Doppler shift of the prior's spectrum.
double prior_doppler_hz(const Carrier& carrier);

} // namespace gr::pucch
