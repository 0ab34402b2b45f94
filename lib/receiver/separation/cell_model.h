// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The model of a PRB that several users share.
//
// A user's channel is a flat gain, which lies in its own cell, plus a ramp over
// subcarriers and one over symbols, which reach the other cells. The flat gains of the
// users who are present are free. Each ramp is Gaussian, with a share of its user's power
// that all users have in common. So once the flat gains are cancelled, a cell has the
// variance
//
//     noise + delay * by_delay + doppler * by_doppler.

#include "receiver/model/scatter.h"
#include "receiver/noise/readout.h"

namespace gr::pucch {

//! The shares of a user's power in its ramps over subcarriers and over symbols.
struct Spread {
    float delay = 0;
    float doppler = 0;
};

struct CellNoise {
    float noise = 0; //!< Power per element
    Spread likely;   //!< For measuring the noise
    Spread safe;     //!< With a margin for its error, for testing users
    Spread unseen;   //!< How far each is the prior's and not the cells', from 0 to 1
    //! The noise again, with nothing put down to the ramps unless the cells prove them.
    float plain_noise = 0;
};

struct CellModel {
    //! What the users of a cover are taken to send, by shift.
    struct Signals {
        Row value;   //!< The ratio of the second row to the first
        Row present; //!< 1 or 0
        //! The energy of the flat gain at an antenna, and 0 if the user is absent. Ramps
        //! do not fade with it, so it should be the mean over all hops.
        Row power;
    };

    //! With nobody present in the claimed cells.
    CellModel(const Readout& readout, Scratch& scratch);

    const Cells& cells() const { return readout->cells; }
    const CodeMap& map() const { return *readout->cells.map; }

    //! Works out all that follows `signals`. A ramp over subcarriers drifts too, which
    //! takes
    //! its share `delay`.
    void cancel_flat_gains(float delay) const;

    PUCCH_INLINE Row leakage(int r, const Spread& spread) const
    {
        return spread.delay * by_delay[r] + spread.doppler * by_doppler[r];
    }

    //! Of the residual.
    PUCCH_INLINE Row variance(int r, const CellNoise& level) const
    {
        return level.noise + (level.likely.delay * left_by_delay[r] +
                              level.likely.doppler * left_by_doppler[r]);
    }

    //! The amplitude of each shift of a cover, under its value.
    PUCCH_INLINE Row flat_gain(int c, int antenna) const
    {
        const Cover& cover = map().covers[c];
        return cover.amplitudes[0] * cells().at(antenna, cover.rows[0]) +
               cover.amplitudes[1] *
                   conj_times(signals[c].value, cells().at(antenna, cover.rows[1]));
    }

    //! Of the residual, with each cell scaled to the noise power.
    Scatter scatter(const CellNoise& level, Scratch& scratch) const;

    const Readout* readout;
    Signals* signals; //!< By cover
    Cells residual;   //!< What the flat gains leave

    // By row:
    Row* free;  //!< The share of a cell's noise that is in the residual
    Row* power; //!< Of the flat gains, foreign ones included
    Row* by_delay;
    Row* by_doppler;
    //! The same in the residual. A flat gain takes along the ramps of users who send its
    //! value.
    Row* left_by_delay;
    Row* left_by_doppler;
};

//! One step of Fisher scoring from `level`, on the residuals of all the patches.
CellNoise fit_cell_noise(Span<const CellModel> models, const CellNoise& level);

//! Where those steps start: the prior's shares, and the quiet cells' power.
CellNoise first_cell_noise(Span<const CellModel> models);

//! The least noise power that rounding lets the cells show.
float least_noise(Span<const CellModel> models);

} // namespace gr::pucch
