// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/procedure.h>

namespace gr::pucch {

constexpr int max_users = 4096;

/*!
 * One user of a carrier, as the blocks and scenario files know it. A fixed user has one
 * resource and one size of UCI. A phone has a `config` instead, and follows the
 * standard's procedures.
 */
struct PUCCH_API User {
    std::string name;
    Resource resource;
    UciSize size;
    Uci fixed; //!< Test traffic sends these bits; a field left empty is random
    double power_db = 0;
    double activity =
        1; //!< The share of occasions in which test traffic sends; for a phone, HARQ-ACK
    //! Transmitters send this user, but receivers, counters and reports leave it out.
    bool unlisted = false;
    std::shared_ptr<const PucchConfig> config{}; //!< Null for a fixed user

    double amplitude() const;
};

PUCCH_API void validate(const User& user);
//! Also that it can send its UCI on the carrier.
PUCCH_API void validate(const Carrier& carrier, const User& user);
//! Each of them, and that their names differ.
PUCCH_API void validate(const Carrier& carrier, const std::vector<User>& users);

//! Those whom a receiver is told of, in their order.
PUCCH_API std::vector<User> listed_users(std::vector<User> users);

/*!
 * The same users, with each phone replaced by a fixed user for each resource that it may
 * send on. They show where and when it can be, and are named "phone/resource".
 */
PUCCH_API std::vector<User> fixed_users(const Carrier& carrier,
                                        const std::vector<User>& users);

//! The antenna ports that a transmitter of these users needs: 1 or 2.
PUCCH_API int n_ports(const Carrier& carrier, const std::vector<User>& users);

//! A warning for each fixed user that the standard does not allow, or no receiver can
//! decode whole.
PUCCH_API std::vector<std::string> departures(const Carrier& carrier,
                                              const std::vector<User>& users);

/*!
 * The test traffic of all phones in a slot, with an entry for each user. As a scheduler
 * does, it chooses DCIs that keep the phones' PUCCHs apart.
 */
PUCCH_API std::vector<Pending> test_traffic(const Carrier& carrier,
                                            const std::vector<User>& users,
                                            SlotCount slot,
                                            std::uint64_t seed);

//! The test traffic of the fixed user at place `index` in its list, if it sends in this
//! slot.
PUCCH_API std::optional<Uci>
test_uci(const User& user, std::size_t index, SlotCount slot, std::uint64_t seed);

} // namespace gr::pucch
