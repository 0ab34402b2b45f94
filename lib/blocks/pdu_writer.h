// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Makes the PDUs that the blocks send.

#include "link/sender.h"
#include <gnuradio/pucch/receiver.h>
#include <pmt/pmt.h>

namespace gr::pucch {

//! The end of a dictionary, which all PDUs of a slot share.
pmt::pmt_t slot_entries(const Carrier& carrier, SlotCount slot);

pmt::pmt_t
uci_pdu(const std::string& user, const pmt::pmt_t& slot_entries, const Uci& uci);

//! A phone's PUCCH as it went out, with its DCI.
pmt::pmt_t sent_pdu(const Carrier& carrier,
                    const std::string& user,
                    const pmt::pmt_t& slot_entries,
                    const Sender::Sent& sent);

//! A phone's PUCCH as it was heard. An empty `user` is left out.
pmt::pmt_t heard_pdu(const Carrier& carrier,
                     const std::string& user,
                     const pmt::pmt_t& slot_entries,
                     const Result& result);

//! The same PDU with eight bits a byte in its vector, and the key `packed`.
pmt::pmt_t packed_pdu(const pmt::pmt_t& pdu);

/*!
 * Makes one user's result PDUs.
 *
 * A new one takes some forty allocations, and costs more than detecting the user. So a
 * PDU is filled in again once nobody else holds any part of it. That makes a flowgraph a
 * fifth quicker or more, even if it posts only detections.
 */
class ResultWriter
{
public:
    explicit ResultWriter(const std::string& user);

    pmt::pmt_t write(const pmt::pmt_t& slot_entries, const Result& result);

private:
    struct Kept {
        pmt::pmt_t pdu;
        UciSize size;
        std::array<pmt::pmt_t, 4> figures; // Their entries
        pmt::pmt_t last_cell;              // Before the slot's entries
        std::vector<std::uint8_t*>
            bits; // Of each field that has any, and then of them all
        std::vector<std::pair<pmt::pmt_t, long>>
            parts; // With the owners that each has here

        bool is_free() const;
    };

    Kept make(const std::optional<Uci>& uci) const;

    pmt::pmt_t d_user;
    std::array<Kept, 8> d_kept;
    std::size_t d_next = 0;
};

} // namespace gr::pucch
