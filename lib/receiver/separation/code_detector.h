// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/code_grid.h"

namespace gr::pucch {

/*!
 * Detects the users of a code grid from one transform of each patch.
 *
 * Each user is decoded on its flat mode, where the codes are orthogonal. What the spread
 * of the others' channels leaks into it is measured, and counts as noise. That is much
 * quicker than the joint model, and decides alike unless a weak user lies in strong
 * leakage.
 *
 * \return one entry for each user; none for a user who has the patches to itself and is
 * worth the full likelihood. Empty if the joint model has to decide.
 */
Span<std::optional<Measurement>>
detect_codes(const CodeGrid& grid, const SlotGrids& grids, Scratch& scratch);

} // namespace gr::pucch
