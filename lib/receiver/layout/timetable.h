// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/layout.h"

namespace gr::pucch {

//! The layouts of a set of users, each worked out when it first comes up.
class Timetable
{
public:
    //! The users must outlive it. `forms_groups` is that of make_layout().
    Timetable(const Carrier& carrier, std::vector<HopTable*> users, bool forms_groups);

    //! Valid until the next call.
    const Layout& layout(SlotCount slot);

private:
    Carrier d_carrier;
    std::vector<HopTable*> d_users;
    bool d_forms_groups;
    std::vector<const Resource*> d_schedules; // One for each way to skip or repeat slots
    std::vector<std::int8_t>
        d_repetitions; // Of each of those in this slot, and its phase
    std::vector<std::map<std::vector<std::int8_t>, Layout>>
        d_layouts; // By slot in the frame
    std::size_t d_n_turns = 0;
};

} // namespace gr::pucch
