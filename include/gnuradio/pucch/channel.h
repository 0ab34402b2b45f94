// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/api.h>
#include <gnuradio/pucch/impairments.h>
#include <gnuradio/pucch/settings.h>

#include <optional>
#include <vector>

namespace gr::pucch {

//! A simulated radio channel, with independent fading and noise at each antenna.
struct PUCCH_API Channel {
    //! AWGN, Rayleigh (one tap), TDLA30, TDLB100, TDLC300, EPA, EVA, ETU, TDL-A, TDL-B or
    //! TDL-C
    std::string profile = "AWGN";
    std::optional<double> delay_spread_ns; //!< TDL-A, TDL-B and TDL-C need it
    double doppler_hz = 0;                 //!< The edge of a Jakes spectrum
    std::optional<double>
        snr_db; //!< Per element and antenna at unit power. Absent: no noise
    int n_rx = 1;
    double timing_offset_s = 0; //!< Late is positive
    double cfo_hz = 0;
    Impairments impairments{}; //!< In settings, its keys stand beside those above

    static Channel from_settings(const Settings& settings);
    Settings settings() const;

    struct Tap {
        double delay_s;
        double power; //!< All taps together have 1
    };
    std::vector<Tap> taps() const;
    bool fades() const { return profile != "AWGN"; }
    double noise_power() const;
};

PUCCH_API void validate(const Channel& channel);

} // namespace gr::pucch
