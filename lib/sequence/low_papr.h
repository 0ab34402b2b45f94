// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

constexpr int n_sequence_groups = 30;

//! TS 38.211 5.2.2: lengths 6, 12, 18 and 24 from tables, Zadoff-Chu from 36 up.
std::vector<Complex> nr_base_sequence(int group, int number, int length);

//! TS 38.211 5.2.3, for whole PRBs. The group chooses a short one, and `c_init` a long
//! one. It is flat in time, and so not over the subcarriers.
std::vector<Complex> nr_type2_sequence(int group, std::uint32_t c_init, int length);

//! TS 36.211 5.5.1: lengths 12 and 24 from tables, Zadoff-Chu from 36 up.
std::vector<Complex> lte_base_sequence(int group, int number = 0, int length = 12);

//! Sets `symbol.sequence` to `base` with the symbol's cyclic shift and cover.
void set_sequence(PlanSymbol& symbol, std::vector<Complex> base);

} // namespace gr::pucch
