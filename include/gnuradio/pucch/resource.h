// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>
#include <gnuradio/pucch/variants.h>

#include <memory>
#include <optional>

namespace gr::pucch {

//! Formats 1, 2 and 3 exist in both standards; the carrier says which is meant.
enum class Format { f0, f1, f1a, f1b, f2, f2a, f2b, f3, f4 };

//! NR's pucch-GroupHopping, where `disable` means sequence hopping, and LTE's switch.
enum class GroupHopping { neither, enable, disable, off, on };

//! Where and how one user sends.
struct PUCCH_API Resource {
    Format format = Format::f1;

    // NR: TS 38.213 9.2.1
    int start_symbol = 0;
    std::optional<int> n_symbols; //!< 1 or 2 (default 1), or 4 to 14 (default 14)
    int start_prb = 0;
    int n_prb = 1;                         //!< Formats 2 and 3: up to 16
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
    int n_slots = 1;                       //!< Formats 1, 3 and 4: 1, 2, 4 or 8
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
    std::optional<int> period_slots; //!< Default n_slots: back to back
    int offset_slots = 0;
    Variants variants;
    //! Format 1 (LTE: 1a, 1b) moves to this resource to signal a positive SR.
    std::shared_ptr<const Resource> sr_resource;
    //! NR: a bandwidth part other than the carrier's, counted from the carrier's first
    //! PRB.
    std::optional<int> bwp_start_prb;
    std::optional<int> bwp_n_prb;

    //! \throws std::invalid_argument on an unknown key or a forbidden value
    static Resource from_settings(const Settings& settings);
    //! The format and every key that differs from its default.
    Settings settings() const;
    //! Every key, with no value where one is absent.
    std::map<std::string, std::optional<Value>> all_settings() const;

    //! n_symbols of an NR resource, or its default.
    int length() const;
    bool hops_within_slot() const { return second_hop_prb && !inter_slot_hopping; }
    //! Which of its n_slots repetitions falls in `slot` in FDD; none between occasions.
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
