// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How UCI bits become modulation values, in a form that every format fits.

#include "coding/convolutional_code.h"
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
    std::optional<ConvolutionalCode> convolutional{}; //!< In place of those two

    bool has_crc() const { return polar || convolutional; }
    int n_inputs() const { return static_cast<int>(payload.size()); }
    int n_outputs() const { return static_cast<int>(positions.size()); }
    //! Whether its outputs follow each other without a gap.
    bool is_contiguous() const
    {
        return !positions.empty() &&
               positions.back() - positions.front() == n_outputs() - 1;
    }

    //! Writes its outputs, in their own order, as signs.
    void encode(const std::uint8_t* input, float* signs) const;
    //! Writes numbers that are in the order of its outputs to their positions.
    void scatter(const float* own, float* all) const;
    //! The inverse.
    void gather(const float* all, float* own) const;
};

//! A coded bit adds `axis` to modulation value `value` if it is 0, and subtracts it if 1.
struct BitAxis {
    int value;
    gr_complex axis;
};

struct Coding {
    std::vector<CodeBlock> blocks;
    std::vector<BitAxis> axes; //!< One per coded bit; a bit in no block is 0

    int n_qpsk_bits = 0; //!< This many of the first bits are plain QPSK

    int n_bits() const { return static_cast<int>(axes.size()); }
    int n_values() const { return axes.back().value + 1; }

    //! Appends a modulation value that carries one coded bit on each axis.
    void add_value(std::initializer_list<Complex> value_axes);
    //! Appends QPSK values for `count` coded bits. TS 38.211 5.1.3, TS 36.211 7.1.2
    void add_qpsk(int count);
    //! Appends a value for `payload`, uncoded. With no payload the value is `value_axes`.
    void add_uncoded(const std::vector<int>& payload,
                     std::initializer_list<Complex> value_axes);
};

//! `count` consecutive numbers from `first`.
std::vector<int> index_range(int first, int count);

//! +1 for each coded 0 and -1 for each coded 1, before scrambling.
Span<float> encode(const Coding& coding, const std::uint8_t* uci_bits, Scratch& scratch);

//! The axis of coded bit `position`, turned round if scrambling inverts that bit.
inline gr_complex
scrambled_axis(const Coding& coding, const Plan& plan, std::size_t position)
{
    const bool inverted =
        position < plan.scrambling.size() && plan.scrambling[position] != 0;
    return (1 - 2 * static_cast<float>(inverted)) * coding.axes[position].axis;
}

//! The first bits, as far as they are both QPSK and scrambled, which allows quicker
//! loops.
inline int n_plain_bits(const Coding& coding, const Plan& plan)
{
    return std::min(coding.n_qpsk_bits, static_cast<int>(plan.scrambling.size())) & ~1;
}

//! Scrambles and modulates. A sign between -1 and 1 gives the expected value.
void to_values(const Coding& coding,
               const Plan& plan,
               const float* signs,
               gr_complex* values);
//! The adjoint: adds to each coded bit the part of its value that lies along its axis.
void add_to_bits(const Coding& coding,
                 const Plan& plan,
                 const gr_complex* values,
                 float* bits);

/*!
 * One way for a user to send. Format 0 signals by its choice of cyclic shift and format 1
 * signals SR by its choice of resource, so a user may have several.
 */
struct Option {
    Resource resource;
    std::vector<std::pair<int, std::uint8_t>>
        implied; //!< UCI bits that choose this option
    Coding coding;
    //! If given, all the UCI that choose it, of which `implied` is what a receiver
    //! reports.
    std::vector<Bits> patterns{};

    bool is_implied_by(const std::uint8_t* uci_bits) const
    {
        if (!patterns.empty()) {
            return std::any_of(patterns.begin(), patterns.end(), [&](const Bits& bits) {
                return std::equal(bits.begin(), bits.end(), uci_bits);
            });
        }
        return std::all_of(implied.begin(), implied.end(), [&](auto bit) {
            return uci_bits[bit.first] == bit.second;
        });
    }
};

} // namespace gr::pucch
