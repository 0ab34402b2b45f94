// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/hop.h"

namespace gr::pucch {

/*!
 * Scores every message of a short linear code at once, on DMRS and data together.
 *
 * A transmission is linear in the signs of its coded bits, so its correlation with a mode
 * is a sum over generator rows, and a Hadamard transform gives that for all messages.
 * DMRS is the row 0, whose sign never changes. For many messages it is quicker to square
 * first: the product of two signs is the sign under the sum of their rows, so a single
 * transform gives the energy in all modes.
 */
class Codebook
{
public:
    //! LTE format 2b has 15. A polar code with its CRC is linear too.
    static constexpr int max_bits = 16;

    static bool can_hold(const Coding& coding);

    explicit Codebook(const Coding& coding);

    struct Entry {
        std::uint32_t message;
        float energy; //!< That it explains
        float score;
    };

    //! Which messages to return: up to `count`, and none that explains less than `share`
    //! of the best one's energy less `margin`.
    struct Choice {
        int count = 1;
        float share = 0;
        float margin = HUGE_VALF;
    };

    /*!
     * The best messages, best first. Their scores are exact at constant modulus,
     * and otherwise take each element's power to be its mean. At most `max_rank` modes
     * are used.
     */
    Span<Entry> best(Receptions receptions,
                     float snr,
                     int max_rank,
                     const Choice& choice,
                     Scratch& scratch) const;

    //! Whether best() can score with the receptions' flat sums, for a `max_rank` of 0.
    bool can_use_flat_sums(Receptions receptions) const;

    //! Writes a message to its places among the UCI bits.
    void place(std::uint32_t message, std::uint8_t* uci_bits) const;

    int n_messages() const { return 1 << d_payload.size(); }

private:
    // The correlations of each generator row, and their weights, a quad for each set.
    struct Sets {
        gr_complex* sums;
        gr_complex* weights;
        int count;
        float log_determinant = 0;
    };

    Sets take_sets(int count, Scratch& scratch) const;
    Sets
    fold_modes(Receptions receptions, float snr, int max_rank, Scratch& scratch) const;
    Sets fold_flat_sums(Receptions receptions, float snr, Scratch& scratch) const;
    void
    fold(const Reception& reception, int quad, gr_complex* sums, Scratch scratch) const;
    void transform_and_square(gr_complex* sums,
                              const gr_complex* weights,
                              int n_sets,
                              float* energies) const;
    void square_and_transform(gr_complex* sums,
                              const gr_complex* weights,
                              int n_sets,
                              float* energies) const;

    const Coding* d_coding;
    std::vector<int> d_payload;
    bool d_squares_first;
    GeneratorRows
        d_rows; // Each once, 0 first; all there could be unless it squares first
    std::vector<int> d_row_of;    // For each coded bit
    std::vector<int> d_first_bit; // For each modulation value, and one past the last
};

} // namespace gr::pucch
