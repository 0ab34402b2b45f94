// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the receiver assumes about every channel: a delay profile times a Doppler
// spectrum.

#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/carrier.h>

#include <vector>

namespace gr::pucch {

//! Above this SNR per element, the rounding of single precision starts to show.
constexpr float max_snr = 1e5;

//! A mode that holds less than this many times the noise power changes no decision.
constexpr float negligible_mode = 0.05;

//! The product of one pattern over symbols and one over subcarriers.
struct Mode {
    int time;
    int frequency;
    float power; //!< Summed over the elements that it is normalised on
    float share; //!< Of the channel's power in the whole rectangle
    //! How many patterns of each kind this mode and the stronger ones use.
    int n_times = 0;
    int n_frequencies = 0;
};

//! The prior over a rectangle of elements, as modes with independent gains.
struct Modes {
    int width = 0;
    int length = 0;
    std::vector<gr_complex> frequencies; //!< The first pattern is flat in a narrow band
    std::vector<float> times;            //!< The first pattern is constant
    std::vector<Mode> list;              //!< The strongest first

    float unseen_share = 0; //!< Of the channel's power, in none of the modes

    int size() const { return static_cast<int>(list.size()); }
    const gr_complex* frequency(int j) const
    {
        return &frequencies[std::size_t{ 1 } * j * width];
    }
    const float* time(int i) const { return &times[std::size_t{ 1 } * i * length]; }

    //! How many modes matter at this SNR per element.
    int rank(float snr) const
    {
        int count = 1;
        for (const int end = size();
             count < end && snr * list[count].power > negligible_mode;) {
            ++count;
        }
        return count;
    }
};

//! Orthonormal over the whole rectangle.
Modes channel_modes(const Carrier& carrier, int n_subcarriers, int n_symbols);

/*!
 * Orthonormal over the pilots, which lie on the given subcarriers of the given symbols.
 * Elsewhere each mode is what its values on the pilots predict, so a Wiener estimate from
 * the pilots is one product for each mode.
 */
Modes pilot_modes(const Carrier& carrier,
                  int n_subcarriers,
                  int n_symbols,
                  const std::vector<int>& subcarriers,
                  const std::vector<int>& symbols);

//! Between slots over which a phone keeps its phase.
double slot_correlation(const Carrier& carrier, double lag_s);

//! The time constant of the prior's delay profile.
double prior_delay_s(const Carrier& carrier);
//! The highest Doppler shift of the prior's spectrum.
double prior_doppler_hz(const Carrier& carrier);

} // namespace gr::pucch
