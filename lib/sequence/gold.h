// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

//! The pseudo-random sequence c(n) of TS 38.211 5.2.1 and TS 36.211 7.2.
class Gold
{
public:
    //! Starts at c(first).
    explicit Gold(std::uint32_t c_init, int first = 0);

    //! The next `count` (up to 28) bits as a number, the earliest in the lowest place.
    int next(int count);
    Bits bits(int count);

private:
    std::uint32_t d_x1 = 1;
    std::uint32_t d_x2;
};

//! The sum over m = 0..7 of 2^m c(8 index + m), which drives all hopping patterns.
inline int gold_byte(std::uint32_t c_init, int index)
{
    return Gold(c_init, 8 * index).next(8);
}

} // namespace gr::pucch
