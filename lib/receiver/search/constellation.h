// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/hop.h"

namespace gr::pucch {

/*!
 * Appends a user's modulation values in one slot, at unit power, as an estimate of the
 * channel from its DMRS equalises them. Nothing without DMRS, or if the elements are
 * void.
 */
void add_constellation(const std::vector<Hop>& hops,
                       const Coding& coding,
                       const SlotGrids& grids,
                       std::vector<gr_complex>& points,
                       Scratch scratch);

} // namespace gr::pucch
