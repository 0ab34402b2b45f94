// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/reconfigurable.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

/*!
 * Decides, slot by slot, who sends on which PRBs, sequences, cyclic shifts and covers.
 *
 * UCI comes as PDUs, on the `uci` port or on the slot clock of a uci_source. Without that
 * clock the block counts slots itself. Its output is an empty grid, one OFDM symbol an
 * item, with `slot` and `plan` tags at the start of each slot. Port `sent` reports what
 * went out.
 */
class PUCCH_API hopping_controller : virtual public gr::sync_block, public reconfigurable
{
public:
    using sptr = std::shared_ptr<hopping_controller>;

    /*!
     * \param n_slots ends the flowgraph after this many; 0 sets no limit
     * \param beacon also plans the sync beacon, where these first users leave room
     * \param packed takes a PDU's vector as whole bytes, the most significant bit first,
     *        and cuts them into as many payloads as they fill
     */
    static sptr make(const Carrier& carrier,
                     const std::vector<User>& users,
                     SlotCount n_slots = 0,
                     SlotCount first_slot = 0,
                     bool beacon = false,
                     bool packed = false);
};

} // namespace gr::pucch
