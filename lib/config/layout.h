// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few facts of a resource's layout that validation and the plans both need.

#include <gnuradio/pucch/resource.h>

namespace gr::pucch {

struct BandwidthPart {
    int start_prb;
    int n_prb;
};

//! The one from which an NR resource's PRBs count.
BandwidthPart bandwidth_part(const Carrier& carrier, const Resource& resource);
void check_bandwidth_part(int start_prb, std::optional<int> n_prb, int carrier_prbs);

//! With the default of n_symbols made to fit a slot that has the extended prefix.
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

} // namespace gr::pucch
