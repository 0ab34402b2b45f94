// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Cancels what strong neighbours leak into a patch. The shape of each one's leakage is
// known, and its gain is fitted by least squares.

#include "receiver/noise/surroundings.h"

namespace gr::pucch {

/*!
 * \param elements all of the patch's area times `gain`, antenna by antenna
 * \return the energy that may be left of it in an antenna, or none if it found no leakage
 */
std::optional<float> cancel_leakage(const Patch& patch,
                                    const Surroundings& surroundings,
                                    Span<const LeakageSource> sources,
                                    float gain,
                                    gr_complex* elements,
                                    Scratch scratch);

} // namespace gr::pucch
