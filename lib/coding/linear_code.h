// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Short linear codes, each given by its generator rows: coded bit i is the parity of
// (message & rows[i]), with the first payload bit in the message's lowest place.

#include "kernels/scratch.h"

#include <cstdint>
#include <vector>

namespace gr::pucch {

using GeneratorRows = std::vector<std::uint32_t>;

//! The (32, K) code, repeated or cut to `length`. TS 38.212 5.3.3.3, TS 36.212 5.2.2.6.4
GeneratorRows reed_muller_32(int payload_bits, int length);

//! The (20, A) code. TS 36.212 5.2.3.3
GeneratorRows reed_muller_20(int payload_bits);

inline std::uint8_t coded_bit(std::uint32_t row, std::uint32_t message)
{
    return __builtin_parity(row & message);
}

//! How many payload bits the rows can tell apart.
int rank(GeneratorRows rows);

/*!
 * The fast Hadamard transform, in place. With each soft bit added at the index of its
 * generator row, entry m becomes the correlation with the codeword of message m.
 */
void hadamard_transform(Span<float> values);

//! The indices of the largest values, the largest first: up to `count`, and none whose
//! value is under `share` times the largest less `margin`.
Span<int>
largest(Span<const float> values, int count, float share, float margin, Scratch& scratch);

} // namespace gr::pucch
