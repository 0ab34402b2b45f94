// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few facts of a resource's layout that validation and the plans both need.

#include <gnuradio/pucch/resource.h>

namespace gr::pucch {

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
