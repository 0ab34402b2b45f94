// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

//! Two users, by their places in a list, who share elements in `slot` and are not
//! orthogonal.
struct Collision {
    int first;
    int second;
    SlotCount slot;
};

/*!
 * The first `limit` pairs that no cyclic shift or cover separates, even in a flat
 * channel. \throws std::invalid_argument if a user does not fit the carrier
 */
PUCCH_API std::vector<Collision>
find_collisions(const Carrier& carrier, const std::vector<User>& users, int limit = 20);

//! A warning that names both users.
PUCCH_API std::string to_string(const Collision& collision,
                                const std::vector<User>& users);

} // namespace gr::pucch
