// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/hypothesis.h"

#include <functional>

namespace gr::pucch {

//! Where a list search gets its evidence. Both functions take the coded bits' expected
//! signs.
struct ListEvidence {
    std::function<std::vector<double>(const std::vector<double>&)> soft_bits;
    //! Chooses among a block's candidates. Without it, the decoder's first is taken.
    std::function<double(const std::vector<double>&)> score;
    int max_passes;
    int list_size;
};

/*!
 * The search for codes too large to score whole.
 *
 * Each block is decoded to a short list from soft bits, and the score chooses among the
 * candidates that pass their CRC. While a block is in doubt, what has been learnt of the
 * data goes into new soft bits, and decoding runs again.
 */
Hypothesis
list_search(const Coding& coding, int n_uci_bits, const ListEvidence& evidence);

} // namespace gr::pucch
