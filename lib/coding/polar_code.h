// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

//! One CRC-aided polar code block for UCI, with its rate matching. TS 38.212 6.3.1
class PolarCode
{
public:
    enum class Role : std::uint8_t { frozen, information, parity_check };
    enum class RateMatching { repetition, puncturing, shortening };

    PolarCode(int payload_bits, int crc_bits, int length);

    //! The fewest coded bits that can carry the payload.
    static int shortest_length(int payload_bits, int crc_bits);

    Bits encode(const Bits& payload) const;

    //! Soft bits (positive for 0) of the `length` sent to soft bits of the mother code.
    std::vector<float> recover_rate(const std::vector<float>& soft_bits) const;
    //! The `length` bits that are sent for a word of the mother code.
    Bits match_rate(const Bits& codeword) const;
    //! The payload of a word of the mother code; true if its CRC holds.
    bool extract(Bits codeword, Bits& payload) const;

    //! One for each input of the mother code.
    const std::vector<Role>& roles() const { return d_roles; }
    RateMatching rate_matching() const { return d_rate_matching; }

private:
    void choose_roles(int length, const std::vector<int>& interleaved);

    int d_payload_bits;
    int d_crc_bits;
    RateMatching d_rate_matching = RateMatching::repetition;
    std::vector<Role> d_roles;
    std::vector<int> d_source; //!< For each bit sent, its place in the mother code
};

//! The parity-check bits come from a cyclic register this long. TS 38.212 5.3.1.2
constexpr int parity_register_length = 5;

} // namespace gr::pucch
