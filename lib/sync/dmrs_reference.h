// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The known sequences that a frame may hold, and how much it says when they match.

#include "sync/pilot.h"

namespace gr::pucch {

//! The elements of one PRB and hop on which users may send known sequences.
struct DmrsPatch {
    int first_subcarrier;
    std::vector<int> symbols;
    std::uint32_t subcarriers; //!< A bit for each of the 12 that has such elements
    //! Orthonormal columns, symbol after symbol, that span all of those sequences.
    Matrix basis;

    bool has(int subcarrier) const { return (subcarriers >> subcarrier & 1U) != 0; }
    int n_elements() const;
};

//! Patches that are sent together or not at all.
struct DmrsOccasion {
    int slot; //!< In the frame
    std::vector<DmrsPatch> patches;

    int n_elements() const;
    int n_sequences() const;
    //! The most symbols from a patch's first to its last.
    int span() const;
};

//! In the order of their slots. Format 0 has no DMRS, but is one of a few known
//! sequences.
std::vector<DmrsOccasion> dmrs_occasions(const Carrier& carrier,
                                         const std::vector<User>& users);

/*!
 * The log-likelihood ratio, in nats, that an occasion was sent, if its sequences hold
 * `share` of the energy on its elements. Where the m sequences of n elements hold noise,
 * PUSCH or nothing, that share is a beta variable with the mean m / n, and the ratio is
 * n D(m / n || share). The odds against any one occasion are taken off, and the result is
 * never negative: silence says nothing about the timing.
 */
double evidence_of(const DmrsOccasion& occasion, int n_rx, double share);

/*!
 * The share that a search asks for. Another cell's sequences, and this cell's in another
 * slot, are not noise: they match a little, somewhere, and do so again in every frame.
 */
double least_share_in_search(const DmrsOccasion& occasion);

} // namespace gr::pucch
