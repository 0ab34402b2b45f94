// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/likelihood.h"

#include <cstdint>

namespace gr::pucch {

//! What a user may have sent. Its bits lie in a Scratch.
struct Hypothesis {
    int option = 0;
    Span<std::uint8_t> uci_bits;
    //! Each coded bit as +1 or -1, or 0 where its block could not be decoded.
    Span<float> signs;
    bool has_part1 = true;
    bool has_part2 = true; //!< True also where there is no part 2
    Levels dmrs_levels{};  //!< If the search has measured them

    bool operator==(const Hypothesis& other) const
    {
        return option == other.option &&
               std::equal(signs.begin(), signs.end(), other.signs.begin());
    }
};

} // namespace gr::pucch
