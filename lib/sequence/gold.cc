// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/gold.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr int register_length = 31;
constexpr int discarded = 1600; // N_C
constexpr int max_step = 28;    // The taps reach 3 ahead, so 28 new bits are independent

} // namespace

Gold::Gold(std::uint32_t c_init, int first) : d_x2(c_init & 0x7fffffffU)
{
    for (int left = discarded + first; left > 0; left -= max_step) {
        next(std::min(left, max_step));
    }
}

int Gold::next(int count)
{
    const std::uint32_t mask = (1U << count) - 1;
    const std::uint32_t output = (d_x1 ^ d_x2) & mask;
    const std::uint32_t new_x1 = (d_x1 ^ (d_x1 >> 3)) & mask;
    const std::uint32_t new_x2 = (d_x2 ^ (d_x2 >> 1) ^ (d_x2 >> 2) ^ (d_x2 >> 3)) & mask;
    d_x1 = (d_x1 >> count) | (new_x1 << (register_length - count));
    d_x2 = (d_x2 >> count) | (new_x2 << (register_length - count));
    return static_cast<int>(output);
}

Bits Gold::bits(int count)
{
    Bits sequence(count);
    std::generate(sequence.begin(), sequence.end(), [this] { return next(1); });
    return sequence;
}

} // namespace gr::pucch
