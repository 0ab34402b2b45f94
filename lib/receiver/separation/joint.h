// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/groups.h"

namespace gr::pucch {

//! One of the users who are detected together.
struct Member {
    const Turn* turn = nullptr;
    Finding finding;
    bool present = false; //!< Taken to be on the air, and so part of the model

    UserReceiver& user() const { return *turn->user; }
};

/*!
 * Detects the users of a group together, and leaves each member's finding in `scratch`.
 *
 * Each is first decoded on its first mode, where the codes are orthogonal. Those who are
 * clearly on the air are fitted jointly; then every member is decoded again with the
 * others cancelled, until nothing changes. `workspace` is other memory, for the model.
 */
void detect_together(const Group& group,
                     const SlotGrids& grids,
                     Span<Member> members,
                     Scratch& scratch,
                     Scratch workspace);

} // namespace gr::pucch
