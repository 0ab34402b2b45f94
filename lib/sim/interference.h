// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/sender.h"
#include "sim/propagation.h"

namespace gr::pucch {

/*!
 * The transmitters of other cells, on the grid: an interferer with data on every element,
 * and a copy of each listed user under another cell identity. Each reaches each antenna
 * through TDLA30 taps of its own, which hold for one slot.
 */
class Interference
{
public:
    Interference(const Carrier& carrier,
                 const std::vector<User>& users,
                 const Channel& channel);

    //! Ends the repetitions that are under way.
    void restart();
    //! Adds one slot to the antennas' grids. The levels count from `noise_power`.
    void add(SlotCount slot, double noise_power, Random& random, gr_complex* grids);

private:
    void add_interferer(double amplitude, Random& random, gr_complex* grids);
    void
    add_other_cell(SlotCount slot, double amplitude, Random& random, gr_complex* grids);

    SlotGrids d_layout;
    Impairments d_with;
    GridFading d_fading;
    std::vector<std::unique_ptr<Sender>> d_other_cell;
    ScratchPool d_pool;
};

} // namespace gr::pucch
