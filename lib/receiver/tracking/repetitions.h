// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/hop.h"
#include <optional>

namespace gr::pucch {

//! The earlier slots of a user's occasion.
class Repetitions
{
public:
    Repetitions(int n_options, int n_slots);

    //! Starts a slot. Repetitions may be lost, but those that are combined belong to one
    //! occasion.
    void start(SlotCount slot, int elapsed);

    //! The earlier receptions of each option, and then these.
    Observation with(Observation observation, Scratch& scratch) const;

    void keep(Observation observation);
    void forget();

private:
    SlotCount d_slot = -1;
    int d_elapsed = 0;
    std::optional<Scratch> d_memory;                  // Only while there are any
    std::vector<std::vector<Reception>> d_receptions; // For each option
    ScratchPool d_pool;
};

} // namespace gr::pucch
