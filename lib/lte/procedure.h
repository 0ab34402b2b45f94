// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "config/occasions.h"
#include <gnuradio/pucch/procedure.h>

namespace gr::pucch::lte {

//! A channel of the phone's cell.
Resource resource_of(const PucchConfig& config,
                     Format format,
                     int n_pucch,
                     std::optional<int> n_pucch_port1 = std::nullopt);
//! One of the configuration's `resources`, with the keys of the phone and its cell.
Resource resource_of(const PucchConfig& config, int id);
//! For format 1a or 1b on a channel that a CCE implies.
Resource harq_resource(const PucchConfig& config, Format format, int n_pucch);

//! Fills in what follows from the subframe's number.
void add_subframe(const Carrier& carrier,
                  const PucchConfig& config,
                  int subframe,
                  Occasions& due);

//! TS 36.213 7.2.2, 7.3 and 10.1.
std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending);

//! DCIs that between them reach every channel for HARQ-ACK.
std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due);

int most_harq_ack_bits(const PucchConfig& config);

} // namespace gr::pucch::lte
