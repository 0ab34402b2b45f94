// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "config/occasions.h"
#include <gnuradio/pucch/procedure.h>

namespace gr::pucch::lte {

//! A channel of the phone's cell.
Resource resource_of(const PucchConfig& config, Format format, int n_pucch);

//! Fills in what follows from the subframe's number.
void add_subframe(const Carrier& carrier,
                  const PucchConfig& config,
                  int subframe,
                  Occasions& due);

//! TS 36.213 7.2.2, 7.3 and 10.1, for one cell, with HARQ-ACK bundling in TDD.
std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending);

//! DCIs that between them reach every channel for HARQ-ACK.
std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due);

} // namespace gr::pucch::lte
