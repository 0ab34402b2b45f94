// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decision/judge.h"
#include "receiver/model/rotation.h"

namespace gr::pucch {

//! Writes one user's results. Each is written over the last, whose memory it uses again.
class Reporter
{
public:
    explicit Reporter(const UciSize& size);

    //! For a slot that ends no occasion.
    void report_nothing(Result& result);
    //! For an occasion of zeros, or of something that is not a number.
    void report_void(Result& result);
    void report(const Verdict& verdict,
                const std::uint8_t* uci_bits,
                float snr,
                const Offsets& offsets,
                Result& result);

private:
    void put_bits(const std::uint8_t* uci_bits, bool has_part2, Result& result);
    void take_bits(Result& result);

    UciSize d_size;
    Uci d_spare; // Keeps the memory of a result's bits while it has none
};

} // namespace gr::pucch
