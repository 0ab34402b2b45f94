// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

//! As fixed_users(), for users who have been checked. `only_usual` leaves out what a
//! phone seldom sends.
std::vector<User> stand_ins(const Carrier& carrier,
                            const std::vector<User>& users,
                            bool only_usual = false);

//! Every resource on which one of these users may send, with its schedule.
std::vector<Resource> resources_of(const Carrier& carrier,
                                   const std::vector<User>& users);

} // namespace gr::pucch
