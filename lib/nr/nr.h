// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What is particular to NR: how a plan is made, and how bits are coded.

#include "coding/coding.h"

namespace gr::pucch::nr {

//! `slot` counts within the frame, and `repetition` within the occasion.
Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               int slot,
               int repetition);

//! \throws std::invalid_argument if the resource cannot carry `size`
std::vector<Option> options(const Resource& resource, const UciSize& size);

//! Formats 3 and 4: the DMRS symbols, counted from the resource's first.
std::vector<int> dmrs_positions(const Resource& resource);

//! Formats 2 to 4: modulation values in each symbol that carries UCI.
int values_per_symbol(const Resource& resource);

//! Formats 2 to 4: E_tot, the coded bits in a slot.
int capacity(const Resource& resource);

//! Formats 2 to 4. TS 38.212 6.3.1
Coding uci_coding(const Resource& resource, const UciSize& size);

} // namespace gr::pucch::nr
