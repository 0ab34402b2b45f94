// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/schedule.h"
#include "config/layout.h"
#include "config/require.h"

namespace gr::pucch {
namespace {

int positive_remainder(SlotCount slot, SlotCount period)
{
    return static_cast<int>((slot % period + period) % period);
}

// From `first` up to but not including `end`. It stops counting at `enough`.
int count_room(const Carrier& carrier,
               const Resource& resource,
               SlotCount first,
               SlotCount end,
               int enough = INT32_MAX)
{
    int count = 0;
    for (SlotCount slot = first; slot < end && count < enough; ++slot) {
        count += has_room(carrier, resource, slot) ? 1 : 0;
    }
    return count;
}

// Without a period, each occasion begins in the first slot with room after the last.
Repetition back_to_back(const Carrier& carrier, const Resource& resource, SlotCount slot)
{
    const int period = carrier.tdd_period_slots();
    const int since = positive_remainder(slot - resource.offset_slots,
                                         SlotCount{ period } * resource.slot_count());
    const int before = since / period * count_room(carrier, resource, 0, period) +
                       count_room(carrier, resource, slot - since % period, slot);
    Repetition found{ before % resource.slot_count(), 0 };
    for (int left = found.index; left > 0;) {
        left -= has_room(carrier, resource, slot - ++found.elapsed) ? 1 : 0;
    }
    return found;
}

} // namespace

bool has_room(const Carrier& carrier, const Resource& resource, SlotCount slot)
{
    return (symbols_of(carrier, resource) & ~carrier.uplink_symbols(slot)) == 0;
}

bool ever_has_room(const Carrier& carrier, const Resource& resource)
{
    return count_room(carrier, resource, 0, carrier.tdd_period_slots(), 1) > 0;
}

std::optional<Repetition>
repetition_in(const Carrier& carrier, const Resource& resource, SlotCount slot)
{
    if (resource.sub_slot_symbols &&
        resource.slot_symbols != carrier.symbols_per_slot()) {
        return repetition_in(carrier, fitted(carrier, resource), slot);
    }
    if (!carrier.is_tdd() || resource.slot_count() == 1) {
        const auto index = resource.repetition(slot);
        return index && (!carrier.is_tdd() || has_room(carrier, resource, slot))
                   ? std::optional(Repetition{ *index, *index })
                   : std::nullopt;
    }
    if (!has_room(carrier, resource, slot)) {
        return std::nullopt;
    }
    if (!resource.period_slots) {
        return back_to_back(carrier, resource, slot);
    }
    const int elapsed =
        positive_remainder(slot - resource.offset_slots, *resource.period_slots);
    const int index =
        count_room(carrier, resource, slot - elapsed, slot, resource.slot_count());
    return index < resource.slot_count() ? std::optional(Repetition{ index, elapsed })
                                         : std::nullopt;
}

int phase_of(const Resource& resource, const Repetition& repetition)
{
    if (resource.sub_slot_symbols) {
        return 2 * repetition.index + repetition.elapsed % 2;
    }
    if (resource.inter_slot_hopping) {
        return turns_in(resource, repetition.index, repetition.elapsed)
                       .front()
                       .is_on_second_prb
                   ? 1
                   : 0;
    }
    return (resource.n_pucch_repeated || resource.n_pucch_repeated_port1) &&
                   repetition.index > 0
               ? 1
               : 0;
}

Resource unscheduled(Resource resource)
{
    resource.period_slots.reset();
    resource.offset_slots = 0;
    return resource;
}

void check_room(const Carrier& carrier, const Resource& resource)
{
    if (!carrier.is_tdd()) {
        return;
    }
    if (!ever_has_room(carrier, resource)) {
        throw std::invalid_argument(
            "the resource lies on downlink symbols in every slot of the tdd pattern");
    }
    const int period = resource.period_slots.value_or(0);
    bool is_ever_sent = period == 0 || resource.slot_count() > 1;
    for (int occasion = 0; occasion < carrier.tdd_period_slots() && period > 0;
         ++occasion) {
        const SlotCount first = resource.offset_slots + SlotCount{ occasion } * period;
        is_ever_sent = is_ever_sent || has_room(carrier, resource, first);
        if (resource.slot_count() > 1 &&
            count_room(carrier, resource, first, first + period, resource.slot_count()) <
                resource.slot_count()) {
            refuse("period_slots",
                   period,
                   fmt::format("a period in which {} slots have room in the tdd pattern",
                               resource.slot_count()));
        }
    }
    if (!is_ever_sent) {
        refuse("offset_slots",
               resource.offset_slots,
               "a slot that is uplink in the tdd pattern");
    }
}

std::vector<SlotCount>
repetition_slots(const Carrier& carrier, const Resource& resource, SlotCount first_slot)
{
    validate(carrier, unscheduled(resource));
    require_slot(first_slot);
    const int count = fitted(carrier, resource).slot_count();
    std::vector<SlotCount> slots;
    for (SlotCount slot = first_slot; static_cast<int>(slots.size()) < count; ++slot) {
        if (has_room(carrier, resource, slot)) {
            slots.push_back(slot);
        }
    }
    return slots;
}

std::vector<SlotCount> first_occasion(const Carrier& carrier, const Resource& resource)
{
    validate(carrier, resource);
    SlotCount first = resource.offset_slots;
    while (resource.slot_count() == 1 && !has_room(carrier, resource, first)) {
        first += resource.period_slots.value_or(1);
    }
    return repetition_slots(carrier, resource, first);
}

} // namespace gr::pucch
