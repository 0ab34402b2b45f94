// SPDX-License-Identifier: GPL-3.0-or-later
// Fixed users in place of phones, for all that only needs to know where a phone can be.
#include "link/stand_ins.h"
#include "config/require.h"
#include "config/schedule.h"
#include "link/repertoire.h"
#include "link/signal.h"

#include <numeric>
#include <set>

namespace gr::pucch {
namespace {

// More UCI than this is rare enough for sync to do without its PRBs.
constexpr int most_usual_bits = 24;

class StandIns
{
public:
    StandIns(const Carrier& carrier,
             const User& phone,
             bool only_usual,
             std::vector<User>& users)
        : d_carrier(carrier), d_phone(phone), d_only_usual(only_usual), d_users(users)
    {
    }

    // A repetition may begin in any slot, so its resource is taken to be in all.
    void add(const Alternatives& alternatives, Periodic when)
    {
        if (!d_phone.config->frame_is_known) {
            when.period_slots = std::gcd(when.period_slots, d_carrier.slots_per_frame());
            when.offset_slots %= when.period_slots;
        }
        std::set<std::string> added;
        for (const Alternative& own : alternatives) {
            if (!(d_only_usual && is_rare(own)) && d_always.count(*own.place_name) == 0 &&
                has_room_in(own.place, when) && added.insert(*own.place_name).second) {
                add_user(own, when);
            }
        }
        if (when.period_slots == 1) {
            d_always.merge(added);
        }
    }

private:
    // Of the resources for many HARQ-ACK bits, base stations mostly take the first.
    bool is_rare(const Alternative& own) const
    {
        const auto& sets = d_phone.config->resource_sets;
        const int n_bits = own.pucch.uci.size().harq_ack;
        const bool is_first = std::any_of(sets.begin(), sets.end(), [&](const auto& set) {
            return !set.resources.empty() && set.resources.front() == own.pucch.id;
        });
        return !own.is_usual || n_bits > most_usual_bits ||
               (d_carrier.standard == Standard::nr && !is_anonymous(own.place) &&
                n_bits > 0 && !is_first);
    }

    bool has_room_in(const Resource& place, const Periodic& when) const
    {
        for (SlotCount i = 0; i < d_carrier.tdd_period_slots(); ++i) {
            if (has_room(d_carrier, place, when.offset_slots + i * when.period_slots)) {
                return true;
            }
        }
        return false;
    }

    void add_user(const Alternative& own, const Periodic& when)
    {
        const Pucch& pucch = own.pucch;
        User& user = d_users.emplace_back(d_phone);
        user.config.reset();
        const std::string id = pucch.id
                                   ? std::to_string(*pucch.id)
                                   : fmt::format("common{}", pucch.r_pucch.value_or(0));
        const int count = ++d_counts[id];
        user.name = fmt::format(
            "{:.180}/{}{}", d_phone.name, id, count > 1 ? fmt::format(".{}", count) : "");
        user.size = searched_size(d_carrier, pucch);
        user.resource = carrying(d_carrier, own.place, user.size);
        user.resource.rnti = pucch.resource.rnti;
        user.resource.max_code_rate = pucch.resource.max_code_rate;
        if (when.period_slots > 1) {
            user.resource.period_slots = when.period_slots;
            user.resource.offset_slots = when.offset_slots;
        }
    }

    const Carrier& d_carrier;
    const User& d_phone;
    bool d_only_usual;
    std::vector<User>& d_users;
    std::set<std::string> d_always;
    std::map<std::string, int> d_counts;
};

void add_phone(const Carrier& carrier,
               const User& phone,
               bool only_usual,
               std::vector<User>& users)
{
    const PucchConfig& config = *phone.config;
    Repertoire repertoire(carrier, phone.config);
    StandIns own(carrier, phone, only_usual, users);
    own.add(repertoire.repeated(), {});
    std::vector<Periodic> schedules(1);
    schedules.insert(schedules.end(), config.sr.begin(), config.sr.end());
    schedules.insert(schedules.end(), config.csi.begin(), config.csi.end());
    const std::vector<Occasions> occasions = repertoire.simple_occasions();
    for (std::size_t i = 0; i < occasions.size(); ++i) {
        own.add(repertoire.in(occasions[i]), schedules[i]);
    }
    // What only several reports together bring: a resource for them, or more PRBs.
    for (std::size_t i = 0; i + 1 < config.csi.size(); ++i) {
        Occasions due = occasions.front();
        due.csi = static_cast<std::uint32_t>((std::uint64_t{ 1 } << config.csi.size()) -
                                             (1U << i));
        Alternatives together = repertoire.in(due);
        together.erase(std::remove_if(together.begin(),
                                      together.end(),
                                      [](const Alternative& one) {
                                          return one.pucch.reports.size() < 2;
                                      }),
                       together.end());
        own.add(together, config.csi[i]);
    }
}

} // namespace

std::vector<User>
stand_ins(const Carrier& carrier, const std::vector<User>& users, bool only_usual)
{
    std::vector<User> fixed;
    for (const User& user : users) {
        if (user.config) {
            add_phone(carrier, user, only_usual, fixed);
        } else {
            fixed.push_back(user);
        }
    }
    return fixed;
}

std::vector<User> fixed_users(const Carrier& carrier, const std::vector<User>& users)
{
    validate(carrier, users);
    return stand_ins(carrier, users);
}

int n_ports(const Carrier& carrier, const std::vector<User>& users)
{
    validate(carrier, users);
    int most = 1;
    for (const Resource& resource : carrier.standard == Standard::lte
                                        ? resources_of(carrier, users)
                                        : std::vector<Resource>()) {
        most = std::max(most, resource.n_ports());
    }
    return most;
}

std::vector<Resource> resources_of(const Carrier& carrier, const std::vector<User>& users)
{
    std::vector<Resource> resources;
    for (const User& user : stand_ins(carrier, users)) {
        resources.push_back(user.resource);
        if (user.resource.sr_resource) {
            resources.push_back(*user.resource.sr_resource);
        }
    }
    return resources;
}

} // namespace gr::pucch
