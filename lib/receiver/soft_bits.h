// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/likelihood.h"

namespace gr::pucch {

//! Adds one reception's part of each coded bit's log-likelihood ratio, given its channel.
void add_soft_bits(const Reception& reception,
                   const Coding& coding,
                   const ChannelEstimate& channel,
                   double noise,
                   std::vector<double>& soft);

//! Before anything is decoded: the noise from DMRS, and the signal from all elements.
Levels first_levels(const Receptions& receptions, double design_snr);

/*!
 * The log-likelihood ratio of each coded bit (positive for 0), summed over repetitions.
 *
 * The channel is estimated from DMRS and from the data as far as `signs` knows it: each
 * is the expected value of a coded bit's sign, so all zeros give the estimate from DMRS
 * alone.
 */
std::vector<double> soft_bits(const Receptions& receptions,
                              const Coding& coding,
                              const std::vector<double>& signs,
                              const Levels& levels);

} // namespace gr::pucch
