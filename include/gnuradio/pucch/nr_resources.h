// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/resource.h>
#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

/*!
 * The resource that a UE uses before dedicated configuration. TS 38.213 9.2.1
 *
 * \param carrier its bandwidth part is taken as the initial uplink one
 * \param pucch_resource_common the row of Table 9.2.1-1: 0 to 15
 * \param r_pucch the resource in that set: 0 to 15
 */
PUCCH_API Resource common_resource(const Carrier& carrier,
                                   int pucch_resource_common,
                                   int r_pucch);

/*!
 * The fewest PRBs of a format 2 or 3 resource that keep `size` within its max_code_rate,
 * or its n_prb if none does. TS 38.213 9.2.5.1 and 9.2.5.2
 */
PUCCH_API int minimum_prb(const Resource& resource, const UciSize& size);

} // namespace gr::pucch
