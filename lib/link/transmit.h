// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The transmitter's steps. Each adds to a row of the grid, so users can share it.

#include "link/link.h"
#include <gnuradio/gr_complex.h>

namespace gr::pucch {

//! Channel coding, scrambling and modulation, at the transmission's amplitude.
std::vector<Complex> modulation_values(const Transmission& transmission);

void add_data(const PlanSymbol& symbol,
              const std::vector<Complex>& values,
              gr_complex* row);
void add_dmrs(const PlanSymbol& symbol, double amplitude, gr_complex* row);

//! All of the above, into a slot's grid.
void add_transmission(const Transmission& transmission,
                      int n_subcarriers,
                      gr_complex* grid);

} // namespace gr::pucch
