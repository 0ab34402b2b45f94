// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The separation for a group: what each cell says of its own user, given all the other
// cells.

#include "receiver/separation/cell_model.h"

namespace gr::pucch {

/*!
 * By shift. If a cell's user sends the value v, its flat gain explains the energy
 *
 *     (energy + Re(conj(v) vote)) / (norm + Re(conj(v) skew)),
 *
 * summed over the antennas and in units of the noise in that cell.
 */
struct CoverEvidence {
    Row energy;
    Row vote;
    Row norm;
    Row skew;
    Row variance; //!< That noise
    Row pooled;   //!< The share of that energy which is in the patch's residual too
};

struct PatchEvidence {
    CoverEvidence* covers;
    float residual = 0;   //!< Its energy over all antennas, in units of each cell's noise
    float dimensions = 0; //!< Of that, for each antenna
};

//! As if the cells held white noise of this power.
PatchEvidence weigh_in_white_noise(const CellModel& model, float noise, Scratch& scratch);

//! The ramps are fitted in the covers that have a bit in `doubtful`, and count as noise
//! in the others.
PatchEvidence weigh_cells(const CellModel& model,
                          const CellNoise& level,
                          std::uint32_t doubtful,
                          Scratch& scratch);

//! Where ramps reach every cell, only the residual of their fit shows the noise. If that
//! is far below `level`, this lowers the level, and returns true.
bool lower_noise(Span<const CellModel> models,
                 Span<const PatchEvidence> evidence,
                 CellNoise& level);

} // namespace gr::pucch
