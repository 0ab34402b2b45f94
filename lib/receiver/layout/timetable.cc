// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/timetable.h"
#include "receiver/separation/combs.h"

#include <set>

namespace gr::pucch {
namespace {

// Periods without a common factor could bring new layouts for hours.
constexpr std::size_t max_turns = 50000;

} // namespace

Timetable::Timetable(const Carrier& carrier,
                     std::vector<std::shared_ptr<UserReceiver>> users)
    : d_carrier(carrier), d_users(std::move(users)), d_layouts(carrier.slots_per_frame())
{
    std::set<std::array<int, 3>> seen;
    for (const auto& user : d_users) {
        const Link& link = user->decoder().link();
        std::vector resources{ &link.resource() };
        for (const Option& option : link.options()) {
            resources.push_back(&option.resource);
        }
        for (const Resource* resource : resources) {
            const int period = resource->period_slots.value_or(resource->n_slots);
            const bool follows_frame = carrier.slots_per_frame() % period == 0;
            if (!follows_frame &&
                seen.insert({ period, resource->offset_slots, resource->n_slots })
                    .second) {
                d_schedules.push_back(resource);
            }
        }
    }
    d_repetitions.resize(d_schedules.size());
}

Layout Timetable::make_layout(SlotCount slot)
{
    Layout layout;
    std::vector<Turn> turns;
    for (int i = 0; i < static_cast<int>(d_users.size()); ++i) {
        if (auto turn = d_users[i]->turn_in(slot, i)) {
            turns.push_back(std::move(*turn));
        } else {
            layout.idle.push_back(i);
        }
    }
    for (Group& group : find_groups(d_carrier, turns)) {
        auto codes = make_code_grid(d_carrier, group);
        const bool combs = has_combs(group);
        layout.entries.push_back({ std::move(group), std::move(codes), combs });
    }
    d_n_turns += d_users.size();
    return layout;
}

const Layout& Timetable::layout(SlotCount slot)
{
    for (std::size_t i = 0; i < d_schedules.size(); ++i) {
        d_repetitions[i] =
            static_cast<std::int8_t>(d_schedules[i]->repetition(slot).value_or(-1));
    }
    auto& known = d_layouts[d_carrier.slot_in_frame(slot)];
    if (const auto found = known.find(d_repetitions); found != known.end()) {
        return found->second;
    }
    if (d_n_turns > std::max(max_turns, d_layouts.size() * d_users.size())) {
        for (auto& layouts : d_layouts) {
            layouts.clear();
        }
        d_n_turns = 0;
    }
    return known.emplace(d_repetitions, make_layout(slot)).first->second;
}

} // namespace gr::pucch
