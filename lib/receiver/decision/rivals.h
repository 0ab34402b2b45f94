// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A threshold compares a hypothesis with noise. For a phone that is not enough: one
// signal passes the tests of many payloads that overlap it, and their DMRS alone may do
// so. These functions compare a hypothesis with the other signals that could be there.

#include "receiver/solo.h"

namespace gr::pucch {

/*!
 * The parts of a log-likelihood ratio against noise, signal / noise - penalty.
 *
 * Two hypotheses on different elements must be compared at one noise power. Each one's
 * own would count what it fails to explain as noise, which favours the wider.
 */
struct Support {
    float signal = 0;  //!< The energy that the fit explains, in units of `noise`
    float noise = 0;   //!< The power that it leaves on each element
    float penalty = 0; //!< For the number of messages, and for the channel's freedom
};

//! `gain` is what the elements have been multiplied by.
Support
support_of(const Attempt& attempt, const Decoder& decoder, float gain, Scratch scratch);
//! For a member of a group.
Support support_of(UserState& member);

bool is_likelier(const Support& a, const Support& b);

/*!
 * A codeword, against random data beside the same DMRS: those of another size of payload,
 * or of a phone with another RNTI.
 *
 * The DMRS give the chance p that each coded bit is the codeword's. For random data the
 * product of all 2 p has a mean of 1, however wrong the chances are, so it exceeds any
 * t with a probability below 1 / t.
 */
struct Agreement {
    float log_odds = 0; //!< Of that product, less the log of the number of codewords
    //! What the codeword that was sent would exceed, at the SNR of the DMRS. It has no
    //! bound where they are too weak for a good channel estimate.
    float least_log_odds = 0;
};
Agreement agreement_of(const Attempt& attempt, const Decoder& decoder, Scratch scratch);

} // namespace gr::pucch
