// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Which users of a slot have to be detected together.

#include "receiver/user_receiver.h"

namespace gr::pucch {

//! Hops that overlap, directly or through others.
struct Patch {
    Area area; //!< Holds them all
    std::vector<const Hop*> hops;
};

//! Users who are linked by patches. No other user touches those patches.
struct Group {
    std::vector<std::size_t> users;
    std::vector<Patch> patches;
};

//! `users` holds null for those who cannot send in this slot.
std::vector<Group> find_groups(const Carrier& carrier,
                               const std::vector<UserReceiver*>& users);

} // namespace gr::pucch
