// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// From the grids to a patch's elements, without what does not belong there: leakage, bad
// symbols and subcarriers, and the gains and offsets that earlier slots have shown.

#include "receiver/model/rotation.h"
#include "receiver/noise/cells.h"
#include "receiver/noise/surroundings.h"

namespace gr::pucch {

//! What earlier slots say of a user's or a group's elements.
struct Corrections {
    float gain = 1; //!< A power of two that makes them workable
    const float* antenna_gains =
        nullptr; //!< Which make the noise powers equal; null if they are
    Offsets offsets;
};

struct Readout {
    const Patch* patch;
    Reception reception; //!< Of the patch's first hop
    Cells cells;
    //! The most energy that what was taken out may have left along any one user's signal.
    float leftover = 0;
    const Row* attenuations = nullptr; //!< By shift, if the separation has made any
};

//! None if the patches hold only zeros, or something that is not a number. It changes the
//! gain if single precision needs that.
Span<Readout> read_patches(const std::vector<Patch>& patches,
                           const Surroundings& surroundings,
                           Corrections& corrections,
                           Scratch& scratch);

//! It leaves the energy as it was.
void scale_antennas(Reception& reception, const float* gains);

//! Zeros the elements that are erased or another user's, and measures the energy.
void mask_elements(Reception& reception);

//! The last step, once the antennas are scaled and the outliers found: masks the
//! elements, and turns them back by the offsets.
void align_elements(Reception& reception,
                    const Carrier& carrier,
                    const Corrections& corrections);

//! Rounding leaves up to this share of the power of what is taken out of a patch.
constexpr float rounding_share = 1e-6;

} // namespace gr::pucch
