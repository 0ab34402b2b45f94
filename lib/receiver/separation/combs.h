// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Users whose data lie on combs of their own, and who share only DMRS symbols: NR format
// 4. Unless the channel spreads their DMRS into each other, they need no joint model.

#include "receiver/separation/joint.h"

namespace gr::pucch {

//! Whether the group's users are all of that kind, with orthogonal DMRS.
bool has_combs(const Group& group);

//! Detects each member alone, with the others' DMRS projected out. Returns false, and
//! leaves the members as they were, if the joint model has to decide.
bool detect_on_combs(Span<Member> members, Scratch& scratch);

} // namespace gr::pucch
