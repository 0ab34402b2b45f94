// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The rules of the NR proposals, where they are more than a switch in the plan.

#include <gnuradio/pucch/plan.h>

namespace gr::pucch::nr {

//! Weight `m` of a length-6 cover that is a length-2 Walsh code times a length-3 DFT
//! code.
Complex walsh_dft3_cover(int index, int m);

//! One DMRS in the middle of each hop, or two near its ends.
std::vector<int> mid_hop_positions(const Resource& resource);

//! Sets a format 4 DMRS symbol's sequence to a short one on the comb of the user's data.
void set_comb_sequence(const Resource& resource, PlanSymbol& symbol);

} // namespace gr::pucch::nr
