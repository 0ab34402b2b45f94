// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/timetable.h"


#include "config/layout.h"

#include <set>

namespace gr::pucch {
namespace {

// Periods without a common factor could bring new layouts for hours.
constexpr std::size_t max_turns = 50000;

// Tells resources apart that hop at different times.
std::vector<int> phases_of(const Resource& resource)
{
    std::vector<int> phases;
    for (int elapsed = 0; elapsed <= max_phases; ++elapsed) {
        phases.push_back(phase_of(resource, { 0, elapsed }));
    }
    return phases;
}

} // namespace

Timetable::Timetable(const Carrier& carrier,
                     std::vector<HopTable*> users,
                     bool forms_groups)
    : d_carrier(carrier),
      d_users(std::move(users)),
      d_forms_groups(forms_groups),
      d_layouts(carrier.slots_per_frame())
{
    std::set<std::tuple<std::optional<int>, int, int, std::uint32_t, std::vector<int>>>
        seen;
    for (const auto& user : d_users) {
        const Link& link = user->link();
        std::vector resources{ &link.resource() };
        for (const Option& option : link.options()) {
            resources.push_back(&option.resource);
        }
        for (const Resource* resource : resources) {
            const int period = period_of(*resource);
            const bool follows_frame =
                carrier.slots_per_frame() % period == 0 &&
                carrier.slots_per_frame() % carrier.tdd_period_slots() == 0 &&
                (!carrier.is_tdd() || resource->slot_count() == 1);
            const std::uint32_t symbols =
                carrier.is_tdd() ? symbols_of(carrier, *resource) : 0;
            if (!follows_frame && seen.emplace(resource->period_slots,
                                               resource->offset_slots,
                                               resource->slot_count(),
                                               symbols,
                                               phases_of(*resource))
                                      .second) {
                d_schedules.push_back(resource);
            }
        }
    }
    d_repetitions.resize(d_schedules.size());
}

const Layout& Timetable::layout(SlotCount slot)
{
    for (std::size_t i = 0; i < d_schedules.size(); ++i) {
        const auto own = repetition_in(d_carrier, *d_schedules[i], slot);
        d_repetitions[i] = static_cast<std::int8_t>(
            own ? max_phases * own->index + phase_of(*d_schedules[i], *own) : -1);
    }
    auto& known = d_layouts[d_carrier.slot_in_frame(slot)];
    const auto found = d_schedules.empty() ? known.begin() : known.find(d_repetitions);
    if (found != known.end()) {
        return found->second;
    }
    if (d_n_turns > std::max(max_turns, d_layouts.size() * d_users.size())) {
        for (auto& layouts : d_layouts) {
            layouts.clear();
        }
        d_n_turns = 0;
    }
    d_n_turns += d_users.size();
    return known
        .emplace(d_repetitions, make_layout(d_carrier, d_users, slot, d_forms_groups))
        .first->second;
}

} // namespace gr::pucch
