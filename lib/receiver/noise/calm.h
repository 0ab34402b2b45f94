// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Most slots hold nothing but the user and the usual noise. One sum shows that: the
// energy outside the user's signal is what earlier slots had. The rest of the noise stage
// would then find nothing, and is left out.

#include "receiver/noise/antennas.h"

namespace gr::pucch {

struct CalmSlot {
    Observation observation;
    NoiseMeasurement noise; //!< Its level alone
};

//! None unless the slot is calm. `usual_noise` is a power at the corrections' gain.
std::optional<CalmSlot> read_if_calm(const Solo& solo,
                                     const Surroundings& surroundings,
                                     const Corrections& corrections,
                                     float usual_noise,
                                     Scratch& scratch);

} // namespace gr::pucch
