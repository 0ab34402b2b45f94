// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/procedure.h>

namespace gr::pucch {

//! Refuses a report whose fields do not add up to its size.
void check_csi_fields(Standard standard, const CsiReport& report);

} // namespace gr::pucch
