// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The procedures of either standard, for a configuration that has been checked.

#include "config/occasions.h"
#include <gnuradio/pucch/procedure.h>

namespace gr::pucch {

Occasions occasions_in(const Carrier& carrier, const PucchConfig& config, SlotCount slot);

//! Replaces which SRs and reports are due by those of another slot.
void set_periodic(const PucchConfig& config, SlotCount slot, Occasions& due);

//! As the public function, but the resources are unscheduled.
std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending);

//! DCIs that between them reach every resource for HARQ-ACK. Some may be refused.
std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due);

int most_harq_ack_bits(const Carrier& carrier, const PucchConfig& config);

//! Checks it against the configuration. \throws std::invalid_argument
void validate(const PucchConfig& config, const Pending& pending);
void validate(const Dci& dci);

} // namespace gr::pucch
