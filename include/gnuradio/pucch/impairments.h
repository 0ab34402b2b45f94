// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

/*!
 * What a real cell and a real radio add to white noise. All users share it. Antenna a
 * delivers
 *
 *     y = gain[a] (x + image conj(x)),
 *     x = exp(j phase) (users + noise + interferer + other cell + tone).
 *
 * Levels are per element, in dB above the noise that snr_db sets. In a channel without
 * noise they count from the power of a user at 0 dB. What is absent is turned off.
 */
struct PUCCH_API Impairments {
    //! One for each antenna, on signal and noise alike. -200 to 100
    std::vector<double> antenna_gain_db;
    //! One for each antenna: how far its noise is raised. 0 to 100
    std::vector<double> extra_noise_db;
    //! QPSK on every element, from one transmitter through TDLA30. -100 to 100
    std::optional<double> interferer_db;
    //! On one element, if the tone lies on a subcarrier. -100 to 100
    std::optional<double> tone_db;
    std::optional<double> tone_hz; //!< From the carrier's centre; default 0
    //! How far the noise is raised in one symbol of each slot. 0 to 100
    std::optional<double> impulse_db;
    std::optional<int> impulse_symbol; //!< Default: drawn anew in each slot
    //! Of each user of another cell, who copies a listed user's resource. -100 to 100
    std::optional<double> other_cell_db;
    std::optional<int> other_cell_id; //!< Default: the identity after the carrier's
    //! The receiver's I/Q imbalance, as its image about the carrier's centre. Up to 0
    std::optional<double> image_db;
    //! The line width of a Wiener phase that all antennas share
    std::optional<double> phase_noise_hz;

    //! The keys that are set. A list is text, such as "[0, -10]".
    Settings settings() const;
    bool any() const { return !settings().empty(); }
};

//! Checks what can be checked without a carrier. \throws std::invalid_argument
PUCCH_API void validate(const Impairments& impairments, int n_rx);
//! Checks the keys whose range depends on the carrier. \throws std::invalid_argument
PUCCH_API void
validate(const Carrier& carrier, const Impairments& impairments, double sample_rate);

} // namespace gr::pucch
