// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/polar_code.h"

namespace gr::pucch {

//! A word of the mother code that list decoding ended on.
struct PolarPath {
    Bits codeword;
    float penalty; //!< Minus its log-likelihood, up to a constant
};

/*!
 * Successive-cancellation list decoding in the min-sum form. `soft_bits` are those of the
 * mother code. Returns up to `list_size` paths, the likeliest first; the CRC is not used.
 */
std::vector<PolarPath>
list_decode(const PolarCode& code, const std::vector<float>& soft_bits, int list_size);

} // namespace gr::pucch
