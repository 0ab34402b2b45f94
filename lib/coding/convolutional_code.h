// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/scratch.h"

#include <cstdint>
#include <vector>

namespace gr::pucch {

/*!
 * LTE's tail-biting code of rate 1/3, with its CRC and rate matching.
 * TS 36.212 5.1.1, 5.1.3.1 and 5.1.4.2
 *
 * A word is a payload followed by its CRC.
 */
class ConvolutionalCode
{
public:
    static constexpr int crc_bits = 8;

    ConvolutionalCode(int payload_bits, int length);

    int word_size() const { return d_word_size; }

    //! Writes +1 for each coded 0, and -1 for each coded 1.
    void encode(const std::uint8_t* payload, float* signs) const;
    void encode_word(const std::uint8_t* word, float* signs) const;
    bool passes_crc(const std::uint8_t* word) const;

    //! The likeliest word for these log-likelihood ratios, and then the best of those
    //! that leave it once: `count` words, one after another.
    const std::uint8_t* decode(const float* soft, int count, Scratch& scratch) const;

private:
    int d_word_size;
    std::vector<int> d_sources; // For each output: 3 times its step, plus its stream
};

} // namespace gr::pucch
