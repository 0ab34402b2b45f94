// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/code_grid.h"

namespace gr::pucch {

//! Who can send in a slot, and with whom.
struct Layout {
    struct Entry {
        Group group;
        std::optional<CodeGrid> codes;
        bool has_combs;
    };
    std::vector<Entry> entries;
    std::vector<int> idle; //!< The other users
};

//! The layouts of a set of users, each worked out when it first comes up.
class Timetable
{
public:
    Timetable(const Carrier& carrier, std::vector<std::shared_ptr<UserReceiver>> users);

    const std::vector<std::shared_ptr<UserReceiver>>& users() const { return d_users; }
    //! Valid until the next call.
    const Layout& layout(SlotCount slot);

private:
    Layout make_layout(SlotCount slot);

    Carrier d_carrier;
    std::vector<std::shared_ptr<UserReceiver>> d_users;
    std::vector<const Resource*> d_schedules; // One for each way to skip or repeat slots
    std::vector<std::int8_t> d_repetitions;   // Of each of those, in this slot
    std::vector<std::map<std::vector<std::int8_t>, Layout>>
        d_layouts; // By slot in the frame
    std::size_t d_n_turns = 0;
};

} // namespace gr::pucch
