// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/timetable.h"
#include "receiver/user_state.h"

namespace gr::pucch {

using UserStates = std::vector<std::shared_ptr<UserState>>;

//! Fixed users who are detected in the same slots, with their layouts.
struct Crew {
    Crew(const Carrier& carrier, UserStates members, const ReceiverOptions& options)
        : users(std::move(members)),
          timetable(carrier, tables_of(users), options.algorithm == Algorithm::likelihood)
    {
    }

    UserStates users;
    Timetable timetable;

private:
    static std::vector<HopTable*> tables_of(const UserStates& users)
    {
        std::vector<HopTable*> tables;
        tables.reserve(users.size());
        for (const auto& user : users) {
            tables.push_back(&user->decoder.hops());
        }
        return tables;
    }
};

} // namespace gr::pucch
