// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Compares what was sent with what was reported.

#include "link/sender.h"
#include <gnuradio/pucch/simulation.h>

namespace gr::pucch {

void count_sent(const Uci& sent, const std::optional<Uci>& reported, LinkCounts& counts);
void count_empty(const UciSize& size,
                 const std::optional<Uci>& reported,
                 LinkCounts& counts);

//! One phone in one slot.
struct PhoneSlot {
    int user; //!< Its place in the receiver's list
    const Sender::Step* step;
    LinkCounts* counts;
};

/*!
 * A PUCCH is received if a result is the same signal, and names no other user. A result
 * that is left over is a false alarm of its user, or else of the first who is silent.
 */
void count_phones(const Carrier& carrier,
                  const std::vector<PhoneSlot>& phones,
                  const std::vector<Result>& results,
                  bool counts_sent);

} // namespace gr::pucch
