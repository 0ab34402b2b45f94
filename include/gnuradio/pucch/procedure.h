// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Which PUCCHs a phone sends in a slot. TS 38.213 9.2; TS 36.213 7.2.2, 7.3 and 10.1

#include <gnuradio/pucch/modulate.h>
#include <gnuradio/pucch/pucch_config.h>

namespace gr::pucch {

//! What the last DCI that a slot's HARQ-ACK answers says about its resource.
struct PUCCH_API Dci {
    int pri = 0;            //!< NR: the PUCCH resource indicator, 0 to 7
    int first_cce = 0;      //!< Of its PDCCH
    int n_cce = 1;          //!< NR: the CCEs of its CORESET
    bool common = false;    //!< NR: the dedicated configuration does not apply yet
    int subframe_index = 0; //!< LTE TDD: its place m in TS 36.213 Table 10.1.3.1-1
    int n_pdsch = 1;        //!< LTE TDD: the subframes whose HARQ-ACK is bundled
    int sub_slot = 0;       //!< NR: the one in which the HARQ-ACK begins
    bool secondary = false; //!< LTE: a secondary cell had a PDSCH, and `pri` is its ARI
    //! LTE TDD with multiplexing: first_cce for each subframe. Empty: the same in all.
    std::vector<int> first_cces{};

    //! \throws std::invalid_argument on an unknown key or a forbidden value
    static Dci from_settings(const Settings& settings);
    //! Every key that differs from its default.
    Settings settings() const;
};

//! What a phone has to send. SR and CSI go out only if the slot is an occasion of theirs.
struct Pending {
    Bits harq_ack; //!< In LTE TDD, the codewords of one subframe after another
    Dci dci;
    Bits sr;           //!< For each entry of the configuration's list; missing ones are 0
    int sr_symbol = 0; //!< With period_symbols: the first symbol at which an SR may start
    std::vector<Uci> csi; //!< The parts of each report; one without bits is not sent
};

//! One PUCCH of a phone.
struct PUCCH_API Pucch {
    Resource resource;          //!< With the phone's RNTI, and only the PRBs that it uses
    Uci uci;                    //!< What it tells, after bundling and dropping
    std::optional<int> id;      //!< The resource's id, or LTE's n_pucch
    std::optional<int> r_pucch; //!< In place of that, on one of NR's common resources
    std::vector<int> reports;   //!< Which entries of the configuration's `csi` it carries

    //! What is modulated: `uci` without an SR that only the choice of resource tells.
    Uci coded_uci() const;
};

/*!
 * The PUCCHs that begin in `slot`, in time order. One that is repeated has its resource
 * set to begin there. A HARQ-ACK whose resource has no room in a TDD slot is left out.
 *
 * \throws std::invalid_argument if the configuration has no resource for the HARQ-ACK
 */
PUCCH_API std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                           const PucchConfig& config,
                                           SlotCount slot,
                                           const Pending& pending);

//! The grid that carries all of them.
PUCCH_API Grid modulate(const Carrier& carrier,
                        const std::vector<Pucch>& pucchs,
                        SlotCount slot,
                        int port = 0);

//! A number that is equal for PUCCHs that are the same signal, such as the bits 1 and 11
//! on format 1. A receiver cannot tell those apart, and reports the shortest.
PUCCH_API std::int64_t signal_id(const Carrier& carrier, const Pucch& pucch);

using CsiValues = std::vector<std::pair<std::string, int>>;

/*!
 * The numbers in a PUCCH's reports, as far as the configuration tells their layout: cri,
 * ri (the rank), li, pmi, cqi, cqi2, spatial_cqi and rsrp_dbm. A name that comes again
 * ends in _2, _3 and so on.
 */
PUCCH_API CsiValues csi_values(const Carrier& carrier,
                               const PucchConfig& config,
                               const Pucch& pucch);

} // namespace gr::pucch
