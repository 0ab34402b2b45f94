// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "config/occasions.h"
#include <gnuradio/pucch/procedure.h>

namespace gr::pucch::nr {

//! TS 38.213 9.2.1 to 9.2.6, for one cell and one priority.
std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending);

//! DCIs that between them reach every resource for HARQ-ACK.
std::vector<Dci> distinct_dcis(const Carrier& carrier, const PucchConfig& config);

} // namespace gr::pucch::nr
