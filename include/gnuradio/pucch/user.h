// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/resource.h>
#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

constexpr int max_users = 4096;

//! One user of a carrier, as the blocks and scenario files know it.
struct PUCCH_API User {
    std::string name;
    Resource resource;
    UciSize size;
    Uci fixed; //!< Test traffic sends these bits; a field left empty is random
    double power_db = 0;
    double activity = 1; //!< The share of occasions in which test traffic sends
    //! Transmitters send this user, but receivers, counters and reports leave it out.
    bool unlisted = false;

    double amplitude() const;
};

PUCCH_API void validate(const User& user);
//! Also that it can send its UCI on the carrier.
PUCCH_API void validate(const Carrier& carrier, const User& user);
//! Each of them, and that their names differ.
PUCCH_API void validate(const Carrier& carrier, const std::vector<User>& users);

//! Those whom a receiver is told of, in their order.
PUCCH_API std::vector<User> listed_users(std::vector<User> users);

//! The test traffic of the user at place `index` in its list, if it sends in this slot.
PUCCH_API std::optional<Uci>
test_uci(const User& user, std::size_t index, SlotCount slot, std::uint64_t seed);

} // namespace gr::pucch
