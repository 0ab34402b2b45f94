// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>
#include <gnuradio/pucch/variants.h>

#include <memory>
#include <optional>

namespace gr::pucch {

//! Formats 1 to 4 exist in both standards; the carrier says which is meant.
enum class Format { f0, f1, f1a, f1b, f2, f2a, f2b, f3, f4, f5 };

//! NR's pucch-GroupHopping, where `disable` means sequence hopping, and LTE's switch.
enum class GroupHopping { neither, enable, disable, off, on };

//! Which of TS 36.213's tables maps HARQ-ACK to one of LTE's channels.
enum class SelectionTable {
    fdd,       //!< Tables 10.1.2.2.1-3 to -5, for two cells
    tdd,       //!< Tables 10.1.3-2 to -4, of Release 8
    tdd_rel10, //!< Tables 10.1.3-5 to -7
};

//! Where and how one user sends.
struct PUCCH_API Resource {
    Format format = Format::f1;

    // NR: TS 38.213 9.2.1
    int start_symbol = 0;
    std::optional<int> n_symbols; //!< 1 or 2 (default 1), or 4 to 14 (default 14)
    int start_prb = 0;
    int n_prb = 1;                         //!< Up to 16, or LTE format 4's 8
    std::optional<int> second_hop_prb;     //!< Absent: no hopping
    int initial_cyclic_shift = 0;          //!< Formats 0 and 1: 0 to 11
    int occ_index = 0;                     //!< Formats 1 and 4
    std::optional<int> occ_length;         //!< Format 4: 2 (default) or 4
    std::optional<int> hopping_id;         //!< 0 to 1023; default cell_id
    std::optional<int> scrambling_id;      //!< 0 to 1023; default cell_id
    std::optional<int> dmrs_scrambling_id; //!< Format 2: 0 to 65535; default cell_id
    bool additional_dmrs = false;          //!< Formats 3 and 4
    bool pi2bpsk = false;                  //!< Formats 3 and 4
    std::optional<double> max_code_rate;   //!< TS 38.213 Table 9.2.5.2-1
    int n_slots = 1;                       //!< 1, 2, 4 or 8. LTE 1a and 1b: 1, 2, 4 or 6
    bool inter_slot_hopping = false;       //!< Hop between repetitions, not within them

    // LTE: TS 36.211 5.4
    int n_pucch = 0;
    int delta_shift = 1;    //!< 1 to 3
    int n_cs_an = 0;        //!< Shifts of the mixed block that carry ACK/NACK: 0 to 7
    int n_rb_cqi = 0;       //!< Blocks that carry CQI alone
    bool shortened = false; //!< The last symbol is left to SRS

    // Both
    std::optional<GroupHopping> group_hopping;
    int rnti = 0;
    std::optional<int> period_slots; //!< Default slot_count(): back to back
    int offset_slots = 0;
    Variants variants;
    //! Format 1 (LTE: 1a, 1b) moves to this resource to signal a positive SR.
    std::shared_ptr<const Resource> sr_resource;
    //! NR: a bandwidth part other than the carrier's, counted from the carrier's first
    //! PRB.
    std::optional<int> bwp_start_prb;
    std::optional<int> bwp_n_prb;

    // NR from Release 16 on
    //! Formats 0 to 3: start_prb and n_prb are then the RB set. TS 38.211 4.4.4.6
    std::optional<int> interlace0;
    std::optional<int> interlace1;         //!< Formats 2 and 3
    bool dmrs_transform_precoding = false; //!< Formats 3 and 4 with pi2bpsk
    std::optional<int> sub_slot_symbols;   //!< n_slots and hopping then count sub-slots
    bool dmrs_bundling = false; //!< The phase holds from one repetition to the next
    std::optional<int> bundling_slots;   //!< For so many; default n_slots
    std::optional<int> hopping_interval; //!< In slots; default bundling_slots
    // These two are no keys. The library fills them in from the carrier.
    int n_interlaced_prb = 0;
    int slot_symbols = 14;

    // LTE from Release 10 on
    //! Format 1b with channel selection: the channels after n_pucch. As a key, n_pucch
    //! lists them all.
    std::vector<int> more_n_pucch;
    std::optional<SelectionTable> selection_table; //!< Default: by the carrier
    std::vector<int> n_pucch_port1; //!< For each of those channels; empty with one port
    std::optional<int> n_pucch_repeated; //!< After the first subframe; default n_pucch
    std::optional<int> n_pucch_repeated_port1;
    std::optional<int> n_id_pucch;    //!< The virtual cell id, 0 to 503
    int cdm_index = 0;                //!< Format 5
    int dmrs_cyclic_shift = 0;        //!< Formats 4 and 5: 0 to 7
    int delta_ss = 0;                 //!< Formats 4 and 5: 0 to 29
    std::optional<int> n_id_csh_dmrs; //!< Formats 4 and 5: 0 to 509
    bool sequence_hopping = false;    //!< Format 4

    //! \throws std::invalid_argument on an unknown key or a forbidden value
    static Resource from_settings(const Settings& settings);
    //! The format and every key that differs from its default.
    Settings settings() const;
    //! Every key, with no value where one is absent.
    std::map<std::string, std::optional<Value>> all_settings() const;

    //! n_symbols of an NR resource, or its default.
    int length() const;
    bool hops_within_slot() const { return second_hop_prb && !inter_slot_hopping; }
    int n_ports() const { return n_pucch_port1.empty() ? 1 : 2; }
    //! The slots of an occasion: n_slots, unless those are sub-slots.
    int slot_count() const;
    //! Which of those falls in `slot` in FDD; none between occasions.
    std::optional<int> repetition(SlotCount slot) const;
};

PUCCH_API std::string to_string(Format format);

//! The n_slots slots of a transmission from `first_slot` on. In TDD these are the ones
//! that have room for it. TS 38.213 9.2.6
PUCCH_API std::vector<SlotCount>
repetition_slots(const Carrier& carrier, const Resource& resource, SlotCount first_slot);
//! The slots of its first occasion that has room.
PUCCH_API std::vector<SlotCount> first_occasion(const Carrier& carrier,
                                                const Resource& resource);

//! Checks what can be checked without a carrier. \throws std::invalid_argument
PUCCH_API void validate(const Resource& resource);
//! Checks both, and that the resource fits the carrier. \throws std::invalid_argument
PUCCH_API void validate(const Carrier& carrier, const Resource& resource);

} // namespace gr::pucch
