// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/api.h>
#include <gnuradio/pucch/settings.h>

#include <array>
#include <vector>

namespace gr::pucch {

//! One bit a byte.
using Bits = std::vector<std::uint8_t>;

constexpr int max_uci_bits = 1706; // TS 38.212 5.2.1

//! How many bits each field holds: what a receiver has to be told.
struct PUCCH_API UciSize {
    int harq_ack = 0;
    int sr = 0;
    int csi_part1 = 0;
    int csi_part2 = 0;

    static UciSize from_settings(const Settings& settings);
    int total() const { return harq_ack + sr + csi_part1 + csi_part2; }
    bool operator==(const UciSize& other) const;
};

//! Uplink control information.
struct PUCCH_API Uci {
    Bits harq_ack; //!< 1 = ACK
    Bits sr;
    Bits csi_part1; //!< LTE's CQI too
    Bits csi_part2;

    //! The inverse of bits(). \throws std::invalid_argument on a wrong count
    static Uci from_bits(const Bits& bits, const UciSize& size);
    //! All fields in one list, in the order above.
    Bits bits() const;
    UciSize size() const;
    bool operator==(const Uci& other) const;
};

//! For code that treats the four fields alike.
struct UciField {
    const char* name;
    Bits Uci::*bits;
    int UciSize::*count;
};

constexpr std::array<UciField, 4> uci_fields = { {
    { "harq_ack", &Uci::harq_ack, &UciSize::harq_ack },
    { "sr", &Uci::sr, &UciSize::sr },
    { "csi_part1", &Uci::csi_part1, &UciSize::csi_part1 },
    { "csi_part2", &Uci::csi_part2, &UciSize::csi_part2 },
} };

//! Such as "harq_ack=2, sr=1".
PUCCH_API std::string to_string(const UciSize& size);

PUCCH_API void validate(const UciSize& size);
PUCCH_API void validate(const Uci& uci);

} // namespace gr::pucch
