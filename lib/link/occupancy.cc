// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/occupancy.h"

#include <algorithm>

namespace gr::pucch {

void Occupancy::add(const Carrier& carrier, const Resource& resource)
{
    auto entry =
        std::find_if(d_entries.begin(), d_entries.end(), [&](const Entry& known) {
            const Resource& other = known.schedule;
            return std::tie(other.period_slots, other.offset_slots, other.n_slots) ==
                   std::tie(
                       resource.period_slots, resource.offset_slots, resource.n_slots);
        });
    if (entry == d_entries.end()) {
        entry = d_entries.insert(entry, { resource, 0 });
    }
    for (const PlanSymbol& symbol :
         plan(carrier, resource, resource.offset_slots).symbols) {
        entry->symbols |= 1U << symbol.symbol;
    }
    if (resource.sr_resource) {
        add(carrier, *resource.sr_resource);
    }
}

bool Occupancy::has(SlotCount slot, int symbol) const
{
    return std::any_of(d_entries.begin(), d_entries.end(), [&](const Entry& entry) {
        return (entry.symbols >> symbol & 1U) != 0 && entry.schedule.repetition(slot);
    });
}

} // namespace gr::pucch
