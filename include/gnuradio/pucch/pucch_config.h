// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/resource.h>

namespace gr::pucch {

//! The resources among which a DCI chooses. TS 38.213 9.2.1
struct ResourceSet {
    std::vector<int> resources; //!< Their ids, in the order of the PRI
    std::optional<int>
        max_payload; //!< UCI bits; absent: any number. NR's set 0 takes two
};

//! UCI that has a resource of its own, once in each period.
struct Periodic {
    int resource = 0; //!< NR's id, or LTE's n_pucch
    int period_slots = 1;
    int offset_slots = 0;
    std::optional<int> resource_port1{}; //!< LTE: n_pucch of a second antenna port

    bool is_due(SlotCount slot) const { return slot % period_slots == offset_slots; }
};

//! TS 38.213 9.2.4, TS 36.213 10.1.5
struct SrConfig : Periodic {
    std::optional<int> period_symbols; //!< NR: 2 or 7, for several occasions in each slot
};

//! What the bits of a CSI report mean.
enum class CsiQuantity {
    none, //!< They stay bits
    cqi,  //!< A wideband CQI, with what else the other keys give
    ri,   //!< LTE's rank report
    rsrp, //!< NR's beams and their powers
};

//! TS 38.214 5.2.1.4, TS 36.213 7.2.2
struct CsiReport : Periodic {
    //! Its size, or the sizes that it may have. LTE's CQI has one for each of `ranks`.
    std::vector<int> csi_part1;
    int csi_part2 = 0;

    CsiQuantity quantity = CsiQuantity::none;
    int cri_bits = 0;
    std::vector<int> ranks = { 1 }; //!< Those that are allowed, in ascending order
    std::vector<int> pmi_bits;      //!< For each of those; empty without a PMI
    bool layer_indicator = false;
};

//! What the cell broadcasts.
struct CommonConfig {
    std::optional<int> pucch_resource_common; //!< NR: the row of TS 38.213 Table 9.2.1-1
    std::optional<int> n1_pucch_an;           //!< LTE: the channel of CCE 0
    std::optional<int> n_cce; //!< LTE: absent, the most that the carrier has
    //! LTE: given only if formats 1 to 1b are shortened in these subframes.
    //! TS 36.211 5.5.3.3
    std::optional<int> srs_subframe_config;
    //! Holds the keys that these resources share: group_hopping, NR's hopping_id and
    //! initial bandwidth part, and LTE's delta_shift, n_cs_an, n_rb_cqi and n_id_pucch.
    Resource cell;
};

//! How an LTE phone sends HARQ-ACK, beyond one bit for each codeword. TS 36.213 10.1
struct HarqConfig {
    int n_slots = 1; //!< The repetition factor
    std::optional<int> n_pucch_repeated;
    std::optional<int> n_pucch_repeated_port1;
    bool two_ports = false; //!< Formats 1a and 1b: the second takes the next channel
    std::optional<SelectionTable> multiplexing; //!< TDD; absent: bundling
    //! The second port's channels with the channel selection of two cells.
    std::vector<int> n_pucch_port1;
    bool with_csi = false; //!< Formats 3 to 5 take a report along
};

//! What test traffic draws from.
struct Traffic {
    std::vector<int>
        harq_ack;      //!< Counts of bits; empty: from 1 to 4, as far as they can be sent
    double sr = 0.25;  //!< The share of its occasions in which an SR is positive
    double common = 0; //!< NR: the share of slots without the dedicated configuration
};

//! What RRC gives a phone, from which the standard's procedures choose what it sends.
struct PUCCH_API PucchConfig {
    int rnti = 0;
    std::map<int, Resource> resources;      //!< By their ids
    std::vector<ResourceSet> resource_sets; //!< Up to 4. LTE's are chosen by the ARI
    std::vector<SrConfig> sr;               //!< Up to 8, or LTE's one
    std::vector<CsiReport> csi;             //!< Up to 32, the highest priority first
    std::vector<int> multi_csi_resources;   //!< NR: up to 2
    bool simultaneous_harq_ack_csi = false;
    CommonConfig common;
    HarqConfig harq;

    //! The most HARQ-ACK bits that a receiver looks for. Absent: NR 128, and in LTE as
    //! many as its resources take, up to 64.
    std::optional<int> max_harq_ack;
    //! False if a receiver's slot counts may be whole frames off, as after a lock on
    //! DMRS.
    bool frame_is_known = true;
    Traffic traffic;

    //! Lists are numbered, as in "sr.0.resource". \throws std::invalid_argument
    static PucchConfig from_settings(const Settings& settings);
    //! Every key that differs from its default.
    Settings settings() const;
};

//! Checks what can be checked without a carrier. \throws std::invalid_argument
PUCCH_API void validate(const PucchConfig& config);
//! \throws std::invalid_argument
PUCCH_API void validate(const Carrier& carrier, const PucchConfig& config);

} // namespace gr::pucch
