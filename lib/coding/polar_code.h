// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/scratch.h"
#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

//! One CRC-aided polar code block for UCI, with its rate matching. TS 38.212 6.3.1
class PolarCode
{
public:
    enum class Role : std::uint8_t { frozen, information, parity_check };
    enum class RateMatching { repetition, puncturing, shortening };
    static constexpr int max_size = 1024;

    PolarCode(int payload_bits, int crc_bits, int length);

    //! The fewest coded bits that can carry the payload.
    static int shortest_length(int payload_bits, int crc_bits);

    //! Of the mother code.
    int size() const { return static_cast<int>(d_roles.size()); }
    int crc_bits() const { return d_crc_bits; }

    //! Writes the payload's word of the mother code.
    void encode(const std::uint8_t* payload, std::uint8_t* word) const;
    //! The inverse. True if the CRC holds.
    bool extract(const std::uint8_t* word, std::uint8_t* payload) const;

    //! Writes the `length` bits that are sent for a word: +1 for a 0, and -1 for a 1.
    void match_rate(const std::uint8_t* word, float* signs) const;
    //! The same for any numbers.
    void match_rate(const float* mother, float* sent) const;
    //! Soft bits (positive for 0) of the `length` sent to soft bits of the mother code.
    Span<float> recover_rate(const float* sent, Scratch& scratch) const;

    //! One for each input of the mother code.
    const std::vector<Role>& roles() const { return d_roles; }
    //! How many of `count` inputs from `first` are not frozen.
    int n_open(int first, int count) const
    {
        return d_open_before[first + count] - d_open_before[first];
    }
    bool has_parity_checks() const
    {
        return n_open(0, size()) > d_payload_bits + d_crc_bits;
    }
    RateMatching rate_matching() const { return d_rate_matching; }

private:
    void choose_roles(int length, const std::vector<int>& interleaved);

    int d_payload_bits;
    int d_crc_bits;
    RateMatching d_rate_matching = RateMatching::repetition;
    std::vector<Role> d_roles;
    std::vector<std::uint16_t> d_open;        // The inputs that are not frozen
    std::vector<std::uint16_t> d_open_before; // For each input, and one past the last
    std::vector<std::uint16_t>
        d_source;                // For each bit sent, its place in the mother code
    std::vector<float> d_unsent; // The soft bits before anything has arrived
};

//! The parity-check bits come from a cyclic register this long. TS 38.212 5.3.1.2
constexpr int parity_register_length = 5;

} // namespace gr::pucch
