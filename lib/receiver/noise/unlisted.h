// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Finds the other users of a PRB: the cells that stand out of the noise, and by more than
// the users beside them could have put there.

#include "receiver/noise/cells.h"

namespace gr::pucch {

/*!
 * Sets the cells' `quiet_level`, and marks those of listed and unlisted users as foreign.
 *
 * \param is_alone no other listed user has this PRB. Energy beside a claimed cell is then
 *                 put down to that user's offsets as far as it can be.
 */
void find_other_users(Cells& cells, bool is_alone);

} // namespace gr::pucch
