// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/hop.h"

namespace gr::pucch {

//! What a user may have sent.
struct Hypothesis {
    std::size_t option = 0;
    Bits uci_bits;
    //! Each coded bit as +1 or -1, or 0 where its block could not be decoded.
    std::vector<double> signs;
    bool has_part1 = true;
    bool has_part2 = true; //!< True also where there is no part 2

    bool operator==(const Hypothesis& other) const
    {
        return option == other.option && signs == other.signs;
    }
};

} // namespace gr::pucch
