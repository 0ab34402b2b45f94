// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/crc.h"

namespace gr::pucch {

Bits crc_parity(const Bits& bits, int count, int length)
{
    // D^6 + D^5 + 1, and D^11 + D^10 + D^9 + D^5 + 1
    const unsigned polynomial = length == 6 ? 0x61U : 0xe21U;
    unsigned remainder = 0;
    for (int i = 0; i < count; ++i) {
        remainder = (remainder << 1) ^ (unsigned{ bits[i] } << length);
        remainder ^= (remainder >> length) * polynomial;
    }
    Bits parity(length);
    for (int i = 0; i < length; ++i) {
        parity[i] = (remainder >> (length - 1 - i)) & 1U;
    }
    return parity;
}

} // namespace gr::pucch
