// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How UCI bits become modulation values, in a form that every format fits.

#include "coding/linear_code.h"
#include "coding/polar_code.h"
#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

//! Stands in CodeBlock::payload for a zero that pads the block.
constexpr int filler_bit = -1;

struct CodeBlock {
    std::vector<int> payload;   //!< Its inputs, as places in Uci::bits()
    std::vector<int> positions; //!< Its outputs, as places among the coded bits
    GeneratorRows rows;         //!< A short linear code, or else
    std::optional<PolarCode> polar;
    int part = 1; //!< Part 1 is reported even when part 2 fails

    Bits encode(const Bits& input) const;
};

//! A coded bit adds `axis` to modulation value `value` if it is 0, and subtracts it if 1.
struct BitAxis {
    int value;
    Complex axis;
};

struct Coding {
    std::vector<CodeBlock> blocks;
    std::vector<BitAxis> axes; //!< One per coded bit; a bit in no block is 0

    int n_values() const { return axes.back().value + 1; }

    //! Appends a modulation value that carries one coded bit on each axis.
    void add_value(std::initializer_list<Complex> value_axes);
    //! Appends QPSK values for `n_bits` coded bits. TS 38.211 5.1.3, TS 36.211 7.1.2
    void add_qpsk(int n_bits);
    //! Appends a value for `payload`, uncoded. With no payload the value is `value_axes`.
    void add_uncoded(const std::vector<int>& payload,
                     std::initializer_list<Complex> value_axes);
};

//! `count` consecutive numbers from `first`.
std::vector<int> index_range(int first, int count);

//! +1 for each coded 0 and -1 for each coded 1, before scrambling.
std::vector<double> encode(const Coding& coding, const Bits& uci_bits);

//! The axis of coded bit `position`, turned round if scrambling inverts that bit.
inline Complex
scrambled_axis(const Coding& coding, const Plan& plan, std::size_t position)
{
    const bool inverted =
        position < plan.scrambling.size() && plan.scrambling[position] != 0;
    return inverted ? -coding.axes[position].axis : coding.axes[position].axis;
}

//! Scrambles and modulates. A sign between -1 and 1 gives the expected value.
std::vector<Complex>
to_values(const Coding& coding, const Plan& plan, const std::vector<double>& signs);

/*!
 * One way for a user to send. Format 0 signals by its choice of cyclic shift and format 1
 * signals SR by its choice of resource, so a user may have several.
 */
struct Option {
    Resource resource;
    std::vector<std::pair<int, std::uint8_t>>
        implied; //!< UCI bits that choose this option
    Coding coding;
};

} // namespace gr::pucch
