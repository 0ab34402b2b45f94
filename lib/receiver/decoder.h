// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/link.h"
#include "receiver/codebook.h"
#include "receiver/hypothesis.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! The first mode alone is a little less sensitive, but it is blind to users on other
//! codes.
enum class Focus { all_modes, first_mode };

//! Finds the likeliest thing that one user sent, taking the rest to be white noise.
class Decoder
{
public:
    //! \throws std::invalid_argument if no receiver could tell the user's messages apart
    Decoder(const Carrier& carrier,
            const Resource& resource,
            const UciSize& size,
            const ReceiverOptions& options);

    const Link& link() const { return d_link; }
    const Coding& coding(std::size_t option) const
    {
        return d_link.options()[option].coding;
    }
    const ReceiverOptions& options() const { return d_options; }
    bool has_crc() const;

    //! The hops of an option in a slot; none if it is not available there.
    const std::vector<Hop>& hops(std::size_t option, SlotCount slot);

    /*!
     * The SNR per element that the prior is scaled for: about where this payload on this
     * resource reaches 1 % errors. It is fixed beforehand, so thresholds can be too.
     */
    double design_snr(int n_rx) const { return d_design_snr / n_rx; }

    //! The natural logarithm of the number of hypotheses, of part 1 alone or of
    //! everything.
    double log_count(bool with_part2 = true) const;

    //! None if nothing arrived in any option.
    std::optional<Hypothesis> search(const Observation& observation,
                                     Focus focus = Focus::all_modes) const;

    //! These bits on that option, with the bits that the option implies put right.
    Hypothesis hypothesis(std::size_t option, Bits uci_bits) const;

    //! The same for what a list search found.
    Hypothesis on_option(std::size_t option, Hypothesis found) const;

private:
    Hypothesis search_lists(const Observation& observation, double snr) const;
    Hypothesis
    search_codebooks(const Observation& observation, double snr, Focus focus) const;

    Carrier d_carrier;
    Link d_link;
    ReceiverOptions d_options;
    std::vector<Codebook> d_codebooks; // One for each option, or none
    std::map<const Plan*, std::vector<Hop>> d_hops;
    double d_design_snr = 0;
};

} // namespace gr::pucch
