// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/joint_model.h"

namespace gr::pucch {

/*!
 * Detects the users of a group together, and leaves each member's finding.
 *
 * Each is first decoded on its first mode, where the codes are orthogonal. Those who are
 * clearly on the air are fitted jointly; then every member is decoded again with the
 * others cancelled, until nothing changes.
 */
void detect_together(const Group& group,
                     const SlotGrids& grids,
                     std::vector<Member>& members);

} // namespace gr::pucch
