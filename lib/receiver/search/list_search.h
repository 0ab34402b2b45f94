// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/coding.h"
#include "receiver/model/hypothesis.h"

namespace gr::pucch {

//! Where a list search gets its evidence. `signs` are the coded bits' expected values.
class Evidence
{
public:
    //! Writes log-likelihood ratios. `signs` is null while nothing is known of them.
    virtual void soft_bits(const float* signs, float* soft, Scratch scratch) = 0;
    //! Chooses among a block's candidates.
    virtual float score(const float* signs, Scratch scratch) = 0;
    //! Whether more passes might decode what the first has not.
    virtual bool is_promising(Scratch scratch) = 0;

protected:
    ~Evidence() = default;
};

struct ListEffort {
    int list_size;
    int max_passes;
    bool rescores; //!< Otherwise the decoder's first candidate is taken
};

/*!
 * The search for codes too large to score whole.
 *
 * A polar block whose first path is clearly right ends there. Any other is decoded to a
 * short list, and the score chooses among the candidates that pass their CRC. While a
 * block is in doubt, what has been learnt of the data goes into new soft bits, and
 * decoding runs again.
 */
Hypothesis list_search(const Coding& coding,
                       int n_uci_bits,
                       Evidence& evidence,
                       const ListEffort& effort,
                       Scratch& scratch);

} // namespace gr::pucch
