// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The transmitter's steps. Each adds to a row of the grid, so users can share it.

#include "link/link.h"

namespace gr::pucch {

//! Channel coding, scrambling and modulation, at the transmission's amplitude.
const gr_complex* modulation_values(const Transmission& transmission, Scratch& scratch);

void add_data(const PlanSymbol& symbol,
              const gr_complex* values,
              gr_complex* row,
              Scratch scratch);
void add_dmrs(const PlanSymbol& symbol, double amplitude, gr_complex* row);

//! All of the above, into a slot's grid.
void add_transmission(const Transmission& transmission,
                      int n_subcarriers,
                      gr_complex* grid,
                      Scratch scratch,
                      int port = 0);

} // namespace gr::pucch
