// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The resources of a phone, and which of them a DCI means. TS 38.213 9.2.1 and 9.2.3

#include <gnuradio/pucch/procedure.h>

namespace gr::pucch::nr {

//! A PUCCH without UCI.
Pucch on_resource(const Carrier& carrier, const PucchConfig& config, int id);

//! Whether some set takes this many bits, which are more than two.
bool has_set_for(const PucchConfig& config, int n_bits);

//! The same for HARQ-ACK, and `n_bits` of UCI in all. \throws std::invalid_argument if
//! there is none
Pucch on_harq_resource(const Carrier& carrier,
                       const PucchConfig& config,
                       const Dci& dci,
                       int n_bits);

} // namespace gr::pucch::nr
