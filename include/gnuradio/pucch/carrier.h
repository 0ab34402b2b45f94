// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/api.h>
#include <gnuradio/pucch/settings.h>

#include <optional>

namespace gr::pucch {

constexpr int subcarriers_per_prb = 12;
constexpr int max_antennas = 8;

//! Counts NR slots or LTE subframes from the start of frame 0, without wrapping.
using SlotCount = std::int64_t;
//! Where the blocks' counts wrap: whole frames, and 43 years at 120 kHz.
constexpr SlotCount max_slot_count = SlotCount{ 10 } << 40;

enum class Standard { nr, lte };
enum class CyclicPrefix { normal, extended };

//! Downlink slots and symbols, flexible symbols, then uplink symbols and slots.
//! TS 38.213 11.1
struct TddPattern {
    std::optional<double> period_ms; //!< Absent: there is no such pattern
    int dl_slots = 0;
    int dl_symbols = 0;
    int ul_slots = 0;
    int ul_symbols = 0;
};

//! When a carrier is uplink. With nothing set it always is, as in FDD.
struct Tdd {
    // NR
    TddPattern pattern;
    TddPattern pattern2;                  //!< Follows the first
    std::optional<int> reference_scs_khz; //!< Of the patterns' slots; default scs_khz

    // LTE: TS 36.211 Tables 4.2-2 and 4.2-1
    std::optional<int> subframe_assignment; //!< 0 to 6
    std::optional<int> special_subframe; //!< 0 to 10. It has no PUCCH, whatever this is
};

//! What all users of a cell share.
struct PUCCH_API Carrier {
    Standard standard = Standard::nr;
    int scs_khz = 15; //!< NR: 15 to 120, 480, 960. LTE: 15
    int n_prb = 25;   //!< NR: 1 to 275. LTE: 6 to 110
    CyclicPrefix cyclic_prefix = CyclicPrefix::normal; //!< NR: extended at 60 kHz only
    int cell_id = 0;                                   //!< NR: 0 to 1007. LTE: 0 to 503
    double center_frequency_hz = 0; //!< For TS 38.211 5.4; 0 = no phase compensation
    //! Whether the subcarriers sit half a spacing up. Absent: LTE's do (TS 36.211 5.6),
    //! and NR's do not, as without frequencyShift7p5khz.
    std::optional<bool> half_subcarrier_shift{};
    //! NR: the common resource block of the first PRB, 0 to 2199. TS 38.211 4.4.2
    int offset_to_carrier = 0;
    //! NR: the bandwidth part, from whose first PRB the resources count. TS 38.211 4.4.5
    int bwp_start_prb = 0;
    std::optional<int> bwp_n_prb{}; //!< Absent: up to the carrier's end
    Tdd tdd{};

    //! \throws std::invalid_argument on an unknown key or a forbidden value
    static Carrier from_settings(const Settings& settings);
    Settings settings() const;

    bool is_half_shifted() const
    {
        return half_subcarrier_shift.value_or(standard == Standard::lte);
    }
    bool is_tdd() const { return tdd.pattern.period_ms || tdd.subframe_assignment; }
    //! After this many slots, uplink_symbols() repeats.
    int tdd_period_slots() const;
    //! A bit for each symbol on which PUCCH may be sent: uplink and flexible ones.
    std::uint32_t uplink_symbols(SlotCount slot) const;

    int n_subcarriers() const { return subcarriers_per_prb * n_prb; }
    int symbols_per_slot() const
    {
        return cyclic_prefix == CyclicPrefix::normal ? 14 : 12;
    }
    int slots_per_subframe() const { return scs_khz / 15; }
    int slots_per_frame() const { return 10 * slots_per_subframe(); }
    int slot_in_frame(SlotCount slot) const
    {
        return static_cast<int>(slot % slots_per_frame());
    }
    double scs_hz() const { return 1e3 * scs_khz; }
    double slot_duration_s() const { return 1e-3 / slots_per_subframe(); }
    //! The mean over a subframe, prefix included.
    double symbol_duration_s() const { return slot_duration_s() / symbols_per_slot(); }
};

//! \throws std::invalid_argument naming the key, its value and what is allowed
PUCCH_API void validate(const Carrier& carrier);
//! \throws std::invalid_argument unless it is from 0 to max_slot_count
PUCCH_API void require_slot(SlotCount slot);

} // namespace gr::pucch
