// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

//! Writes the parity bits of TS 38.212 5.1 for `count` bits. `length` is 6 or 11, or 8
//! for TS 36.212 5.1.1.
void crc_parity(const std::uint8_t* bits, int count, int length, std::uint8_t* parity);

//! CRC bits that a UCI payload gets. TS 38.212 6.3.1.2
inline int uci_crc_length(int payload_bits)
{
    if (payload_bits < 12) {
        return 0;
    }
    return payload_bits < 20 ? 6 : 11;
}

} // namespace gr::pucch
