// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/resource.h>
#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

//! One slot on one antenna: symbols_per_slot() rows of n_subcarriers() elements.
using Grid = std::vector<gr_complex>;

/*!
 * The grid that carries `uci`, DMRS included, at unit power per element. It is all zeros
 * for no UCI, for a negative SR alone, and between the resource's occasions.
 * With two antenna ports, each has half of that power.
 */
PUCCH_API Grid modulate(const Carrier& carrier,
                        const Resource& resource,
                        SlotCount slot,
                        const Uci& uci,
                        int port = 0);

} // namespace gr::pucch
