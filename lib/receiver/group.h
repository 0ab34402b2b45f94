// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The stages, for users who are detected together.

#include "receiver/user_state.h"

namespace gr::pucch {

//! The receiver's users and their results, by their numbers in a layout.
struct Roster {
    const std::shared_ptr<UserState>* users;
    Result* results;
};

//! Replaces each member's result, unless that is of an occasion already and has the
//! better metric.
void detect_group(const Group& group,
                  const Roster& roster,
                  const Surroundings& surroundings,
                  Scratch scratch);

} // namespace gr::pucch
