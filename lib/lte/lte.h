// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What is particular to LTE: how a plan is made, and how bits are coded.

#include "coding/coding.h"

namespace gr::pucch::lte {

//! With channel selection it is that of the first channel.
Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               int subframe,
               bool is_repeated);

//! Formats 4 and 5: the coded bits in a subframe.
int capacity(const Carrier& carrier, const Resource& resource);

//! \throws std::invalid_argument if the resource cannot carry `size`
std::vector<Option>
options(const Carrier& carrier, const Resource& resource, const UciSize& size);

} // namespace gr::pucch::lte
