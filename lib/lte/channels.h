// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/lte_channels.h>

namespace gr::pucch::lte {

//! lte_channel() for a resource that is known to be valid.
LteChannel channel(const Carrier& carrier, const Resource& resource, int half);

} // namespace gr::pucch::lte
