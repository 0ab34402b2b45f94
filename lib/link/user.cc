// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/require.h"
#include "link/route.h"
#include <gnuradio/pucch/user.h>

#include <functional>
#include <set>

namespace gr::pucch {

double User::amplitude() const { return std::pow(10, power_db / 20); }

void validate(const User& user)
{
    require_range<std::size_t>("length of name", user.name.size(), 1, 200, " bytes");
    user.config ? validate(*user.config) : validate(user.resource);
    validate(user.size);
    validate(user.fixed);
    for (const auto& field : uci_fields) {
        const int given = user.fixed.size().*field.count;
        if (given != 0 && given != user.size.*field.count) {
            refuse(field.name, fmt::format("{} bits", given), "as many as its size");
        }
    }
    require_range("power_db", user.power_db, -100.0, 100.0);
    require_range("activity", user.activity, 0.0, 1.0);
}

void validate(const Carrier& carrier, const User& user)
{
    validate(user);
    if (user.config) {
        validate(carrier, *user.config);
    } else if (const Route route(carrier, user.resource, user.size); route.own) {
        route.own->require_sr_path();
    }
}

void validate(const Carrier& carrier, const std::vector<User>& users)
{
    validate(carrier);
    require_range<std::size_t>("number of users", users.size(), 0, max_users);
    std::set<std::string> names;
    for (const User& user : users) {
        within(fmt::format("user '{}'", user.name), [&] {
            validate(carrier, user);
            if (!names.insert(user.name).second) {
                throw std::invalid_argument("two users have this name");
            }
        });
    }
}

std::vector<User> listed_users(std::vector<User> users)
{
    users.erase(std::remove_if(users.begin(), users.end(), std::mem_fn(&User::unlisted)),
                users.end());
    return users;
}

} // namespace gr::pucch
