// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The separation for a user who is detected by itself. The others' bits are not known, so
// each of their rows has a flat gain of its own.

#include "receiver/noise/readout.h"

namespace gr::pucch {

//! Takes the users of the foreign cells out of the elements, and leaves white noise.
void remove_other_users(Span<Readout> readouts, Scratch& scratch);

} // namespace gr::pucch
