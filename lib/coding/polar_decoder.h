// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Successive-cancellation decoders in the min-sum form. They take the soft bits of the
// mother code, and do not use the CRC.

#include "coding/polar_code.h"

namespace gr::pucch {

//! A word of the mother code that decoding ended on.
struct PolarPath {
    const std::uint8_t* word;
    float penalty; //!< Minus its log-likelihood, up to a constant
};

//! Up to `list_size` paths, the likeliest first.
Span<PolarPath>
list_decode(const PolarCode& code, const float* soft, int list_size, Scratch& scratch);

//! The same without vectors. It serves the lists that are too long for one.
Span<PolarPath> plain_list_decode(const PolarCode& code,
                                  const float* soft,
                                  int list_size,
                                  Scratch& scratch);

//! Writes the word that a list of one ends on. Returns the least confidence, as a
//! log-likelihood ratio, with which any of its information bits was decided.
float decode_first_path(const PolarCode& code,
                        const float* soft,
                        std::uint8_t* word,
                        Scratch scratch);

} // namespace gr::pucch
