// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The stages, for a user who is detected by itself.

#include "receiver/user_state.h"

namespace gr::pucch {

void detect_solo(const Solo& solo,
                 UserState& user,
                 const Surroundings& surroundings,
                 SlotCount slot,
                 Result& result,
                 Scratch scratch);

} // namespace gr::pucch
