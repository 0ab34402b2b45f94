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
    //! Of all patches together.
    int n_symbols() const;
    //! Whether it has too many symbols for other signals to match by coincidence.
    bool is_long() const { return n_symbols() >= 4; }
    //! The most symbols from a patch's first to its last.
    int span() const;
};

//! In the order of their slots. Format 0 has no DMRS, but is one of a few known
//! sequences.
std::vector<DmrsOccasion> dmrs_occasions(const Carrier& carrier,
                                         const std::vector<User>& users);

/*!
 * The test that an occasion was sent, from the share of its energy that m of its
 * sequences hold. Where its n elements have noise, PUSCH or nothing, that share is a beta
 * variable with the mean m / n, and the log-likelihood ratio is n D(m / n || share).
 */
class OccasionTest
{
public:
    enum class Senders {
        one, //!< The best sequence of each patch
        all,
    };
    OccasionTest(const DmrsOccasion& occasion, Senders senders, int n_rx);

    Senders senders() const { return d_senders; }
    double chance_share() const { return d_chance; }
    /*!
     * What a search asks for. Another cell's sequences, and this cell's in another slot,
     * are not noise: they match a little, somewhere, and do so again in every frame.
     */
    double least_share_in_search() const;

    /*!
     * In nats, less the odds against any one occasion, and never negative: silence says
     * nothing about the timing. `evenness` is 1 if all symbols have the same energy, and
     * 1 / k if only one in k has any, since then only those symbols' elements count.
     */
    double evidence(double share, double evenness = 1) const;

private:
    Senders d_senders;
    double d_elements;
    double d_chance;
    double d_log_odds_against;
    double d_beyond_chance;
};

//! One test, or both if there is a choice of sequences.
std::vector<OccasionTest> tests_of(const DmrsOccasion& occasion, int n_rx);

} // namespace gr::pucch
