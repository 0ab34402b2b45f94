// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// In which slots a resource is sent. TS 38.213 9.2.4 and 9.2.6

#include <gnuradio/pucch/resource.h>

namespace gr::pucch {

//! 1024 frames at 120 kHz. Every TDD pattern divides it.
constexpr int max_period_slots = 81920;

//! Whether none of its symbols is downlink.
bool has_room(const Carrier& carrier, const Resource& resource, SlotCount slot);
bool ever_has_room(const Carrier& carrier, const Resource& resource);

struct Repetition {
    int index;   //!< Below slot_count(). Only slots with room count
    int elapsed; //!< Slots since the occasion began, all of them
};

//! None between occasions, and where there is no room.
std::optional<Repetition>
repetition_in(const Carrier& carrier, const Resource& resource, SlotCount slot);

//! Its index, or -1.
inline int
repetition_index(const Carrier& carrier, const Resource& resource, SlotCount slot)
{
    const auto repetition = repetition_in(carrier, resource, slot);
    return repetition ? repetition->index : -1;
}

//! Repetitions with the same phase have the same plan in a slot. It is below
//! `max_phases`.
int phase_of(const Resource& resource, const Repetition& repetition);
constexpr int max_phases = 10;

//! The same resource in every slot.
Resource unscheduled(Resource resource);

//! Refuses a resource that TDD leaves no occasion, or too little room between two.
void check_room(const Carrier& carrier, const Resource& resource);

} // namespace gr::pucch
