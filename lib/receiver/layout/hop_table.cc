// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/hop_table.h"

namespace gr::pucch {

const std::vector<Hop>& HopTable::in_slot(int option, SlotCount slot)
{
    static const std::vector<Hop> none;
    return d_link.is_available(option, slot) ? of_plan(d_link.plan(option, slot)) : none;
}

const std::vector<Hop>& HopTable::of_plan(const std::shared_ptr<const Plan>& plan)
{
    std::vector<Hop>& cached = d_hops[plan.get()];
    if (cached.empty()) {
        cached = split_into_hops(d_carrier, plan);
    }
    return cached;
}

std::vector<const Hop*> HopTable::of_occasion(int option)
{
    std::vector<const Hop*> all;
    const Resource& resource = d_link.resource();
    for (int repetition = 0; repetition < resource.slot_count(); ++repetition) {
        for (const Hop& hop : of_plan(d_link.plan(option,
                                                  resource.offset_slots + repetition,
                                                  { repetition, repetition }))) {
            all.push_back(&hop);
        }
    }
    return all;
}

} // namespace gr::pucch
