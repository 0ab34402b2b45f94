// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Ends an occasion before its search if nothing could come of that. Most occasions of a
// real cell are empty, and a search takes longest in noise.

#include "receiver/model/scatter.h"
#include "receiver/search/decoder.h"

namespace gr::pucch {

/*!
 * It looks only at an occasion whose energy is that of the remembered white noise. So a
 * strong user always gets the whole search, however badly it fits the prior.
 *
 * A code with a CRC is ruled out if noise is far likelier than the weakest signal that
 * could be decoded. The log-likelihood ratio of the two is, for the DMRS lines with gain
 * g and energy e in units of the noise, and for the energy x by which the n other
 * elements exceed the noise, where that signal would add E,
 *
 *     sum(e g / (1 + g) - n_rx log(1 + g)) + (x - E / 2) E / variance(x).
 *
 * A codebook is ruled out if its best message is so far from the threshold on the first
 * modes that the others could hardly make up for it.
 */
class Screen
{
public:
    Screen() = default;
    //! `log_level` is the log p-value that a detection needs.
    Screen(Decoder& decoder, int n_rx, float log_level);

    //! If it is ruled out, the SNR that its energy shows.
    std::optional<float>
    rule_out(Observation observation, const NoiseBelief& belief, Scratch scratch) const;

private:
    bool
    is_hopeless(Receptions receptions, const NoiseBelief& belief, Scratch scratch) const;

    const Decoder* d_decoder = nullptr; // Null if nothing is ever ruled out
    float d_least_share = 0;            // Of the energy, for a codebook
};

} // namespace gr::pucch
