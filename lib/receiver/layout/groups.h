// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Which users of a slot have to be detected together.

#include "receiver/user_receiver.h"

namespace gr::pucch {

//! Hops that overlap, directly or through others.
struct Patch {
    Area area; //!< Holds them all
    std::vector<const Hop*> hops;
    std::vector<float> mask; //!< For gather(): the elements that belong to any of them
    int n_elements = 0;
};

//! Users who are linked by patches. No other user touches those patches.
struct Group {
    std::vector<Turn> turns;
    std::vector<Patch> patches; //!< None for a user who is alone
    std::unordered_map<const Hop*, int> patch_of;
    bool touches_dc = false;
};

std::vector<Group> find_groups(const Carrier& carrier, const std::vector<Turn>& turns);

} // namespace gr::pucch
