// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/pucch/reconfigurable.h>
#include <pmt/pmt.h>

#include <functional>
#include <mutex>

namespace gr::pucch {

//! A block's users, and the changes to them that wait for their slot. Safe across
//! threads.
class UserSchedule
{
public:
    //! Throws std::invalid_argument for users that the block cannot serve.
    using Check = std::function<void(const std::vector<User>&)>;

    UserSchedule(std::vector<User> users, Check check);

    void set_users(const std::vector<User>& users, SlotCount slot_count);
    void
    set_resource(const std::string& name, const Resource& resource, SlotCount slot_count);
    //! A dictionary of `user` and any of `resource`, `uci`, `power_db` and `slot_count`.
    void handle(const pmt::pmt_t& message);

    //! The users from `slot` on, if that is news: on the first call and after each
    //! change.
    std::optional<std::vector<User>> advance(SlotCount slot);

    //! With the changes that are waiting for slots up to this one.
    std::vector<User> users_at(SlotCount slot_count);

private:
    struct Change {
        std::vector<User> users;
        bool replaces_all;

        void apply(std::vector<User>& to) const;
    };

    User user_at(const std::string& name, SlotCount slot_count);
    void submit(Change change, SlotCount slot_count);

    Check d_check;
    std::mutex d_mutex;
    std::vector<User> d_users;
    std::multimap<SlotCount, Change> d_waiting;
    bool d_is_news = true;
};

//! \throws std::invalid_argument if the users are not valid
void warn_of_collisions(const gr::logger_ptr& logger,
                        const Carrier& carrier,
                        const std::vector<User>& users);

} // namespace gr::pucch
