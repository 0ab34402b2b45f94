// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/timetable.h"

namespace gr::pucch {

/*!
 * Lowers the metric of weak detections by what strong users may have spilt onto them, and
 * withdraws those that fall short.
 *
 * A channel that changes within a symbol spreads each subcarrier over its neighbours.
 * That is no white noise: it repeats the sequence and the scrambling of its source, so
 * it can match another user's codeword.
 */
void allow_for_spill(const Layout& layout,
                     const SlotGrids& grids,
                     std::vector<Result>& results,
                     Scratch scratch);

} // namespace gr::pucch
