// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/crew.h"

namespace gr::pucch {

//! A receiver's fixed users. One whose SR may go by itself is two users to the stages.
class FixedUsers
{
public:
    //! Takes those of `users` who are no phones. Any who is as in `before` keeps what was
    //! learnt of it.
    FixedUsers(const Carrier& carrier,
               const std::vector<User>& users,
               const ReceiverOptions& options,
               const FixedUsers* before);

    const UserStates& states() const { return d_states; }
    //! Whether each state's result is a user's, as it is.
    bool are_plain() const { return d_are_plain; }
    //! Gives each state's result the number of its user.
    void label(Result* by_state) const;
    //! Writes one result for each user.
    void join(const Result* by_state, std::vector<Result>& results) const;

private:
    struct Entry {
        int user;
        Settings resource;
        UciSize size;
        int own = -1; // Among the states, if it has that lane
        int request = -1;
    };

    std::vector<Entry> d_entries;
    UserStates d_states;
    bool d_are_plain = true;
};

} // namespace gr::pucch
