// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Bad symbols and subcarriers: an impulse, a tone, the receiver's DC. Their noise counts
// as infinite, so they are erased.

#include "receiver/layout/layout.h"

namespace gr::pucch {

/*!
 * \param elements all of the patch's area, antenna by antenna
 * \return null if all are good, and otherwise Reception::kept
 */
const float*
find_outliers(const Patch& patch, const gr_complex* elements, int n_rx, Scratch& scratch);

} // namespace gr::pucch
