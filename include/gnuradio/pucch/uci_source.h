// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

/*!
 * Test traffic: fixed or seeded random UCI for every user and slot.
 *
 * Its output is a slot clock: one int (the slot in the frame) for each OFDM symbol. The
 * first item of a slot has a `slot` tag, and a `uci` tag with a PDU for each user. Since
 * they travel on a stream, the PDUs are paced by back-pressure and always reach the same
 * slot.
 */
class PUCCH_API uci_source : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<uci_source>;

    //! \param n_slots ends the flowgraph after this many; 0 runs for ever
    static sptr make(const Carrier& carrier,
                     const std::vector<User>& users,
                     SlotCount n_slots = 0,
                     std::uint64_t seed = 0,
                     SlotCount first_slot = 0);

    virtual void set_users(const std::vector<User>& users, SlotCount slot_count = 0) = 0;
};

} // namespace gr::pucch
