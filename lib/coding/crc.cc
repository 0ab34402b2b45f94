// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/crc.h"

namespace gr::pucch {

void crc_parity(const std::uint8_t* bits, int count, int length, std::uint8_t* parity)
{
    // D^6 + D^5 + 1, D^8 + D^7 + D^4 + D^3 + D + 1, and D^11 + D^10 + D^9 + D^5 + 1
    const unsigned polynomial = length == 6 ? 0x61U : length == 8 ? 0x19bU : 0xe21U;
    unsigned remainder = 0;
    for (int i = 0; i < count; ++i) {
        remainder = (remainder << 1) ^ (unsigned{ bits[i] } << length);
        remainder ^= remainder >> length != 0 ? polynomial : 0;
    }
    for (int i = 0; i < length; ++i) {
        parity[i] = (remainder >> (length - 1 - i)) & 1U;
    }
}

} // namespace gr::pucch
