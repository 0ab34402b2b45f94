// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What is particular to NR: how a plan is made, and how bits are coded.

#include "coding/coding.h"
#include "config/schedule.h"

namespace gr::pucch::nr {

//! `slot` counts within the frame. The resource has been fitted, here and below.
Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               int slot,
               const Repetition& repetition);

//! \throws std::invalid_argument if the resource cannot carry `size`
std::vector<Option> options(const Resource& resource, const UciSize& size);

//! What format 0 adds to its cyclic shift for these bits.
int format0_m_cs(const Uci& uci);

//! As the public function, in the bandwidth part of `cell` and with its sequences,
//! unchecked.
Resource
common_resource(const Carrier& carrier, const Resource& cell, int row, int r_pucch);

//! Formats 2 to 4: whether `size` keeps within max_code_rate. True without one.
bool keeps_code_rate(const Resource& resource, const UciSize& size);
//! On the fewest PRBs, or on one interlace, where that keeps the code rate.
Resource narrowest(const Carrier& carrier, Resource resource, const UciSize& size);
//! As minimum_prb(), unchecked.
int fewest_prbs(Resource resource, const UciSize& size);
//! Formats 2 to 4. \throws std::invalid_argument if part 1 has no code that fits
void require_capacity(const Resource& resource, const UciSize& size);

//! Formats 3 and 4: the DMRS symbols, counted from the resource's first.
std::vector<int> dmrs_positions(const Resource& resource);

//! Formats 2 to 4: modulation values in each symbol that carries UCI.
int values_per_symbol(const Resource& resource);

//! Formats 2 to 4: E_tot, the coded bits in a slot.
int capacity(const Resource& resource);

//! Formats 2 to 4. TS 38.212 6.3.1
Coding uci_coding(const Resource& resource, const UciSize& size);

} // namespace gr::pucch::nr
