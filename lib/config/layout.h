// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few facts of a resource's layout that validation and the plans both need.

#include <gnuradio/pucch/resource.h>

#include <algorithm>

namespace gr::pucch {

struct BandwidthPart {
    int start_prb;
    int n_prb;
};

//! The one from which an NR resource's PRBs count.
BandwidthPart bandwidth_part(const Carrier& carrier, const Resource& resource);
void check_bandwidth_part(int start_prb, std::optional<int> n_prb, int carrier_prbs);

//! The distance between two slots that begin an occasion.
inline int period_of(const Resource& resource)
{
    return resource.period_slots.value_or(resource.slot_count());
}

inline int sub_slots_per_slot(const Resource& resource)
{
    return std::max(resource.slot_symbols / resource.sub_slot_symbols.value_or(14), 1);
}

//! One repetition within a slot.
struct Turn {
    int start_symbol;
    bool is_on_second_prb; //!< By inter-slot hopping
};
//! Those of the slot that is number `index` of an NR occasion, `elapsed` slots after its
//! start.
std::vector<Turn> turns_in(const Resource& resource, int index, int elapsed);

//! The PRBs of an interlaced resource, counted from the bandwidth part's first.
std::vector<int> interlaced_prbs(const Carrier& carrier, const Resource& resource);
//! M of TS 38.211 Table 4.4.4.6-1.
inline int interlace_count(const Carrier& carrier)
{
    return carrier.scs_khz == 15 ? 10 : 5;
}
//! Those that a fitted resource sends on.
inline int used_prbs(const Resource& resource)
{
    return resource.interlace0 ? resource.n_interlaced_prb : resource.n_prb;
}

//! An LTE resource for each channel and port that this one may use.
std::vector<Resource> lte_channels_of(const Resource& resource);

//! With what follows from the carrier: the default of n_symbols in a slot that has the
//! extended prefix, and the fields that are no keys.
Resource fitted(const Carrier& carrier, Resource resource);

//! A bit for each symbol of the slot that it lies in. For LTE that is all of them.
std::uint32_t symbols_of(const Carrier& carrier, const Resource& resource);

//! Where an NR resource would hop.
int half_length(const Resource& resource);

//! Symbols in the first hop of an NR resource: all of them without hopping.
int first_hop_length(const Resource& resource);

//! The covers that an NR format 1 resource can choose from.
int format1_cover_count(const Resource& resource);

//! ACK/NACK channels that `n_shifts` cyclic shifts of an LTE block hold.
int lte_ack_channels(const Carrier& carrier, const Resource& resource, int n_shifts);

//! m of TS 36.211 5.4.3: the block, counted from the band edges inwards.
int lte_block(const Carrier& carrier, const Resource& resource);

//! The blocks that hold CQI alone, for formats 2 to 2b: n_rb_cqi, or as many as n_pucch
//! needs if neither that nor a mixed block is given.
int lte_cqi_blocks(const Resource& resource);

} // namespace gr::pucch
