// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/user_schedule.h"
#include "blocks/pdu.h"
#include "config/values.h"
#include <gnuradio/pucch/collisions.h>

#include <utility>

namespace gr::pucch {
namespace {

constexpr std::size_t max_waiting = 4096;

auto find_user(std::vector<User>& users, const std::string& name)
{
    return std::find_if(
        users.begin(), users.end(), [&](const User& user) { return user.name == name; });
}

void require_fixed(const User& user)
{
    if (user.config) {
        refuse("user",
               user.name,
               "a fixed user: a phone's configuration is changed with set_users()");
    }
}

} // namespace

UserSchedule::UserSchedule(std::vector<User> users, Check check)
    : d_check(std::move(check)), d_users(std::move(users))
{
    d_check(d_users);
}

void UserSchedule::Change::apply(std::vector<User>& to) const
{
    if (replaces_all) {
        to = users;
    } else if (const auto found = find_user(to, users.front().name); found != to.end()) {
        *found = users.front();
    }
}

void warn_of_collisions(const gr::logger_ptr& logger,
                        const Carrier& carrier,
                        const std::vector<User>& users)
{
    std::vector<std::string> warnings = departures(carrier, users);
    for (const Collision& collision : find_collisions(carrier, users)) {
        warnings.push_back(to_string(collision, users));
    }
    // Both ends of a loopback are told the same users.
    static std::mutex mutex;
    static std::vector<std::string> last;
    const std::lock_guard lock(mutex);
    if (std::exchange(last, warnings) != warnings) {
        for (const std::string& warning : warnings) {
            logger->warn("{}", warning);
        }
    }
}


std::vector<User> UserSchedule::users_at(SlotCount slot_count)
{
    const std::lock_guard lock(d_mutex);
    std::vector<User> users = d_users;
    std::for_each(d_waiting.begin(),
                  d_waiting.upper_bound(slot_count),
                  [&](const auto& entry) { entry.second.apply(users); });
    return users;
}

User UserSchedule::user_at(const std::string& name, SlotCount slot_count)
{
    std::vector<User> users = users_at(slot_count);
    const auto found = find_user(users, name);
    if (found == users.end()) {
        refuse("user", name, "the name of one of the block's users");
    }
    return *found;
}

void UserSchedule::submit(Change change, SlotCount slot_count)
{
    require_range<SlotCount>("slot_count", slot_count, 0, max_slot_count);
    std::vector<User> after = users_at(slot_count);
    change.apply(after);
    d_check(after);
    const std::lock_guard lock(d_mutex);
    require_range<std::size_t>(
        "changes waiting for their slot", d_waiting.size() + 1, 1, max_waiting);
    d_waiting.emplace(slot_count, std::move(change));
}

void UserSchedule::set_users(const std::vector<User>& users, SlotCount slot_count)
{
    submit({ users, true }, slot_count);
}

void UserSchedule::set_resource(const std::string& name,
                                const Resource& resource,
                                SlotCount slot_count)
{
    User user = user_at(name, slot_count);
    require_fixed(user);
    user.resource = resource;
    submit({ { user }, false }, slot_count);
}

void UserSchedule::handle(const pmt::pmt_t& message)
{
    Settings settings = to_settings(message);
    const Settings resource = take_nested(settings, "resource");
    const Settings size = take_nested(settings, "uci");
    std::string name;
    SlotCount slot_count = 0;
    std::optional<double> power_db;
    read_settings("message",
                  settings,
                  [&](auto visit) {
                      visit("user", name);
                      visit("slot_count", slot_count);
                      visit("power_db", power_db);
                  },
                  { "resource", "uci" });
    User user = user_at(name, slot_count);
    user.power_db = power_db.value_or(user.power_db);
    if (!resource.empty() || !size.empty()) {
        require_fixed(user);
    }
    if (!resource.empty()) {
        user.resource = Resource::from_settings(resource);
    }
    if (!size.empty()) {
        user.size = UciSize::from_settings(size);
        user.fixed = {};
    }
    submit({ { user }, false }, slot_count);
}

std::optional<std::vector<User>> UserSchedule::advance(SlotCount slot)
{
    const std::lock_guard lock(d_mutex);
    while (!d_waiting.empty() && d_waiting.begin()->first <= slot) {
        d_waiting.extract(d_waiting.begin()).mapped().apply(d_users);
        d_is_news = true;
    }
    return std::exchange(d_is_news, false) ? std::optional(d_users) : std::nullopt;
}

} // namespace gr::pucch
