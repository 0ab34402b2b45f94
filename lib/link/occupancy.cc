// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/occupancy.h"
#include "link/link.h"

#include <algorithm>

namespace gr::pucch {

void Occupancy::add(const Resource& resource)
{
    std::uint32_t symbols = 0;
    for (const PlanSymbol& symbol : footprint(d_carrier, resource)) {
        symbols |= 1U << symbol.symbol;
    }
    const auto schedule_of = [](const Resource& own) {
        return std::tuple(
            own.period_slots, own.offset_slots, own.n_slots, own.slot_count());
    };
    if (std::none_of(d_entries.begin(), d_entries.end(), [&](const Entry& known) {
            return known.symbols == symbols &&
                   schedule_of(known.schedule) == schedule_of(resource);
        })) {
        d_entries.push_back({ resource, symbols });
    }
}

bool Occupancy::has(SlotCount slot, int symbol) const
{
    return std::any_of(d_entries.begin(), d_entries.end(), [&](const Entry& entry) {
        return (entry.symbols >> symbol & 1U) != 0 &&
               repetition_in(d_carrier, entry.schedule, slot);
    });
}

} // namespace gr::pucch
