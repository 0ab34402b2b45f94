// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/hop.h"

#include <climits>

namespace gr::pucch {

/*!
 * Scores every message of a short linear code at once, on DMRS and data together.
 *
 * A transmission is linear in the signs of its coded bits, so the energy that it explains
 * is a quadratic form in them. The product of two signs is the sign under the sum of
 * their generator rows, so one Hadamard transform evaluates that form for all messages.
 * DMRS is the row 0, whose sign never changes.
 */
class Codebook
{
public:
    static constexpr int max_bits = 15; // LTE format 2b

    static bool can_hold(const Coding& coding);
    explicit Codebook(const Coding& coding);

    struct Entry {
        std::uint32_t message;
        double score;
    };

    /*!
     * The best `count` messages, best first. Their scores are exact at constant modulus,
     * and otherwise take each element's power to be its mean. At most `max_rank` modes
     * are used.
     */
    std::vector<Entry> best(const Receptions& receptions,
                            double snr,
                            std::size_t count,
                            int max_rank = INT_MAX) const;

    //! Writes a message to its places among the UCI bits.
    void place(std::uint32_t message, Bits& uci_bits) const;

private:
    Matrix fold(const Reception& reception, Index antenna, int frequency) const;

    const Coding* d_coding;
    std::vector<int> d_payload;
    GeneratorRows d_rows;         // Each once, 0 first
    std::vector<int> d_row_of;    // For each coded bit
    std::vector<int> d_first_bit; // For each modulation value, and one past the last
};

//! The indices of the `count` largest values, largest first.
std::vector<std::uint32_t> largest(const std::vector<double>& values, std::size_t count);

} // namespace gr::pucch
