// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/ofdm.h>
#include <gnuradio/pucch/user.h>

namespace gr::pucch {

/*!
 * The largest sample magnitude that these users, and the beacon, give together at unit
 * gain. It adds each one's own peak, so it holds however their phases fall.
 */
PUCCH_API double
peak_amplitude(const OfdmTiming& timing, const std::vector<User>& users, bool beacon);

} // namespace gr::pucch
