// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/user_receiver.h"

namespace gr::pucch {

/*!
 * Whether a detection at this SNR may be nothing but a DC offset. No cyclic shift turns
 * the first subcarrier of a PRB, so a tone there matches a twelfth of a sequence in every
 * symbol.
 */
bool may_be_dc(const Turn& turn, const SlotGrids& grids, double snr_db);

} // namespace gr::pucch
