// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/fixed_users.h"
#include "config/require.h"
#include "link/route.h"

namespace gr::pucch {

FixedUsers::FixedUsers(const Carrier& carrier,
                       const std::vector<User>& users,
                       const ReceiverOptions& options,
                       const FixedUsers* before)
{
    for (int i = 0; i < static_cast<int>(users.size()); ++i) {
        const User& user = users[i];
        if (user.config) {
            continue;
        }
        Entry entry{ i, user.resource.settings(), user.size };
        const Entry* old =
            before != nullptr && d_entries.size() < before->d_entries.size()
                ? &before->d_entries[d_entries.size()]
                : nullptr;
        const bool is_kept =
            old != nullptr && old->size == entry.size && old->resource == entry.resource;
        within(fmt::format("user {}", i), [&] {
            const UserLanes lanes = lanes_of(carrier, user.resource, user.size);
            ReceiverOptions own = options;
            if (lanes.own && lanes.request && !lanes.request->yields_to &&
                own.false_alarm < 1) {
                own.false_alarm /= 2; // Both may be tested in one slot
            }
            const auto add = [&](const std::optional<Lane>& lane, int Entry::*place) {
                if (lane) {
                    entry.*place = static_cast<int>(d_states.size());
                    d_states.push_back(
                        is_kept ? before->d_states[old->*place]
                                : std::make_shared<UserState>(carrier,
                                                              lane->resource,
                                                              lane->size,
                                                              own,
                                                              lane->yields_to));
                }
            };
            add(lanes.own, &Entry::own);
            add(lanes.request, &Entry::request);
            d_are_plain &= !lanes.own || !lanes.request;
        });
        d_entries.push_back(std::move(entry));
    }
}

void FixedUsers::label(Result* by_state) const
{
    for (const Entry& entry : d_entries) {
        for (const int state : { entry.own, entry.request }) {
            if (state >= 0) {
                by_state[state].user = entry.user;
            }
        }
    }
}

void FixedUsers::join(const Result* by_state, std::vector<Result>& results) const
{
    results.resize(d_entries.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
        const Entry& entry = d_entries[i];
        const Result& own = by_state[entry.own >= 0 ? entry.own : entry.request];
        const Result& request = by_state[entry.request >= 0 ? entry.request : entry.own];
        results[i] = own.occasion && (own.uci || !request.uci) ? own : request;
        if (&own != &request) {
            results[i].uci = joined(own.uci, request.detected(), entry.size);
        }
    }
}

} // namespace gr::pucch
