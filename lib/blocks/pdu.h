// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Reads the messages that the blocks take.


#include <gnuradio/pucch/user.h>
#include <pmt/pmt.h>

namespace gr::pucch {

//! UCI as a PDU gives it. Whatever the PDU leaves out is absent.
struct UciMessage {
    std::optional<std::string> user;
    std::optional<SlotCount> slot_count;
    std::optional<int> slot;
    std::optional<Uci> fields; //!< From the metadata
    Bits bits;                 //!< From the vector, or from the fields if that is packed
    bool packed = false;       //!< Whether the vector held whole bytes
    bool detected = true;
    double snr_db = 0;
    double metric = 0;

    // Of a phone:
    Settings phone_keys; //!< For read_phone_keys(), if the user turns out to be one
    std::optional<std::int64_t> resource;
    std::optional<std::int64_t> signal;
};

struct PhoneKeys {
    Dci dci;
    std::optional<int> n_harq_ack;
    int report = 0;
};

//! \throws std::invalid_argument on an unknown key or a forbidden value
PhoneKeys read_phone_keys(Settings keys);

//! `packed` holds unless the PDU has that key itself.
//! \throws std::invalid_argument, naming what is wrong with the PDU
UciMessage parse_uci_pdu(const pmt::pmt_t& pdu, bool packed = false);

//! The payloads that a PDU asks for: one, or as many as its bytes fill.
//! \throws std::invalid_argument if it does not fit `size`
std::vector<Uci> payloads_of(const UciMessage& message, const UciSize& size);

//! A dictionary, nested or not, or a PDU's metadata. \throws std::invalid_argument
Settings to_settings(const pmt::pmt_t& message);

} // namespace gr::pucch
