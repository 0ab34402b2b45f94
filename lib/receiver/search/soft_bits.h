// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/likelihood.h"
#include "receiver/search/list_search.h"

namespace gr::pucch {

struct ChannelEstimate {
    const gr_complex* gains; //!< As Reception::elements
    float error;             //!< The mean square error, relative to the noise
};

//! Writes each coded bit's log-likelihood ratio (positive for 0), given each reception's
//! channel.
void write_soft_bits(Receptions receptions,
                     const Coding& coding,
                     const ChannelEstimate* channels,
                     float noise,
                     float* soft,
                     Scratch scratch);

//! Evidence through Wiener estimates of the channel: from DMRS, and from the data as far
//! as it is known.
class WienerEvidence final : public Evidence
{
public:
    WienerEvidence(Receptions receptions,
                   const Coding& coding,
                   float design_snr,
                   Scratch& scratch);

    const Levels& dmrs_levels() const { return d_on_dmrs; }

    void soft_bits(const float* signs, float* soft, Scratch scratch) override;
    float score(const float* signs, Scratch scratch) override;
    bool is_promising(Scratch scratch) override;

private:
    Receptions d_receptions;
    const Coding& d_coding;
    Fits d_dmrs;
    float d_design_snr;
    Levels d_on_dmrs;
    Levels d_levels; // The noise from DMRS, and the signal from all elements
};

} // namespace gr::pucch
