// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

//! The symbols that any of some resources can be sent on.
class Occupancy
{
public:
    explicit Occupancy(const Carrier& carrier) : d_carrier(carrier) {}

    void add(const Resource& resource);
    bool has(SlotCount slot, int symbol) const;

private:
    struct Entry {
        Resource schedule;
        std::uint32_t symbols; // A bit for each
    };
    Carrier d_carrier;
    std::vector<Entry>
        d_entries; // One for each way to skip slots, and each set of symbols
};

} // namespace gr::pucch
