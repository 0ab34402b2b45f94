// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What sets the USRPs apart. Paths are those of UHD 4.3.

#include <uhd/types/device_addr.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace gr::pucch::virtual_usrp {

struct Product {
    enum class Family {
        ideal, //!< Makes any rate
        b2xx,  //!< Its master clock is its converter's, and may follow the rate
        n2xx,
        rfnoc, //!< Discards late samples no faster than it would have sent them
    };

    std::string name;
    std::string mboard_id;
    Family family;
    std::vector<double> clocks_hz; //!< The default first
    std::size_t n_rx;
    double bandwidth_hz; //!< Of the usual daughterboard
    std::int64_t buffer; //!< The samples that it takes ahead of their time; 0 for 50 ms

    //! \throws uhd::value_error
    static const Product& of(const uhd::device_addr_t& args);

    //! What it makes of a master clock that is asked for. \throws uhd::value_error
    double clock_for(double wanted_hz, std::size_t n_channels) const;
    //! The nearest that the clock divides down to.
    double rate_for(double wanted, double clock_hz) const;
};

//! The master clock that a B2xx picks by itself.
double automatic_clock_hz(double rate, std::size_t n_channels);

} // namespace gr::pucch::virtual_usrp
