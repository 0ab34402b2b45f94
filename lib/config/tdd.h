// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>

namespace gr::pucch {

Tdd read_tdd(Settings settings);
Settings settings_of(const Tdd& tdd);
void check_tdd(const Carrier& carrier);

} // namespace gr::pucch
