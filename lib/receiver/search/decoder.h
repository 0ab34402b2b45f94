// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/hop_table.h"
#include "receiver/model/hypothesis.h"
#include "receiver/search/codebook.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! Finds the likeliest thing that one user sent, taking the rest to be white noise.
class Decoder
{
public:
    //! \throws std::invalid_argument if the user does not fit the carrier
    Decoder(const Carrier& carrier,
            const Resource& resource,
            const UciSize& size,
            const ReceiverOptions& options,
            const std::optional<Resource>& yields_to = std::nullopt);

    HopTable& hops() { return d_hops; }
    const Carrier& carrier() const { return d_hops.carrier(); }
    const Link& link() const { return d_hops.link(); }
    int n_options() const { return d_hops.n_options(); }
    const Coding& coding(int option) const { return link().options()[option].coding; }
    const ReceiverOptions& options() const { return d_options; }
    bool has_crc() const { return d_has_crc; }
    bool has_codebook() const { return !d_codebooks.empty(); }

    //! The modes of each hop that a codebook is tried on first.
    static constexpr int quick_rank = 4;
    //! What the best message of the first option's codebook explains in those.
    float quick_energy(Observation observation, float design_snr, Scratch scratch) const;

    /*!
     * The SNR per element that the prior is scaled for: about where this payload on this
     * resource reaches 1 % errors. It is fixed beforehand, so thresholds can be too.
     */
    float design_snr(int n_rx) const { return d_design_snr / static_cast<float>(n_rx); }

    //! The natural logarithm of the number of hypotheses, of part 1 alone or of
    //! everything.
    float log_count(bool with_part2 = true) const
    {
        return with_part2 ? d_log_count : d_log_part1_count;
    }

    //! None if nothing arrived in any option.
    std::optional<Hypothesis>
    search(Observation observation, float design_snr, Scratch& scratch) const;

    //! Whether successive cancellation alone finds a codeword, which takes a fraction of
    //! a search. The code has a CRC, and every hop has DMRS.
    bool decodes_at_once(Receptions receptions, float design_snr, Scratch scratch) const;

    //! These bits on that option, with the bits that the option implies put right.
    Hypothesis
    hypothesis(int option, Span<std::uint8_t> uci_bits, Scratch& scratch) const;

    //! The same for what a list search found.
    Hypothesis on_option(int option, Hypothesis found) const;

private:
    struct Candidate {
        int option;
        Codebook::Entry entry;
    };


    bool has_flat_sums(Observation observation) const;
    Hypothesis search_lists(Observation observation, float snr, Scratch& scratch) const;
    Hypothesis
    search_codebooks(Observation observation, float snr, Scratch& scratch) const;
    Span<Candidate>
    find_close(Observation observation, float snr, int max_rank, Scratch& scratch) const;
    Hypothesis hypothesis(const Candidate& candidate, Scratch& scratch) const;
    Hypothesis look_closer(Observation observation,
                           Span<Candidate> close,
                           float snr,
                           Scratch& scratch) const;

    HopTable d_hops;
    std::vector<Codebook> d_codebooks; // One for each option, or none
    bool d_has_crc = false;
    bool d_options_are_messages = false; // Each has only one
    float d_design_snr = 0;
    float d_log_count = 0;
    float d_log_part1_count = 0;
    ReceiverOptions d_options;
};

} // namespace gr::pucch
