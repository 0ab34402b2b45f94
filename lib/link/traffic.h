// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/sender.h"

namespace gr::pucch {

//! The test traffic of fixed users and phones, who have been checked.
std::vector<Offer> draw_offers(const Carrier& carrier,
                               const std::vector<User>& users,
                               SlotCount slot,
                               std::uint64_t seed);

} // namespace gr::pucch
