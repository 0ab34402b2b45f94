// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/pucch_config.h>

#include <tuple>

namespace gr::pucch {

//! All that a phone's procedures need to know of a slot. Few slots differ in it.
struct Occasions {
    std::uint32_t sr =
        0; //!< A bit for each entry of the configuration's list that is due
    std::uint32_t csi = 0; //!< The same
    std::uint32_t uplink_symbols = 0;
    bool has_srs = false; //!< LTE: formats 1 to 1b are shortened
    int n_answered = 1;   //!< LTE: M, the downlink subframes whose HARQ-ACK comes here

    auto key() const { return std::tuple(sr, csi, uplink_symbols, has_srs, n_answered); }
    bool operator<(const Occasions& other) const { return key() < other.key(); }
};

} // namespace gr::pucch
