// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The noise across antennas. Elements y of covariance C have the scatter matrix
// S = sum(y y^H), whose mean is C times their number.

#include "kernels/matrix.h"
#include "receiver/model/mode_fit.h"

namespace gr::pucch {

struct Scatter {
    int n_rx = 1;
    gr_complex* entries = nullptr; //!< The lower triangle, row by row
    float dimensions = 0;
    //! This much of each antenna's energy may be the users' own, and proves no colour.
    float allowance = 0;

    Scatter() = default;
    //! Of no elements.
    Scatter(int n_rx, Scratch& scratch);

    gr_complex& at(int a, int b) const { return entries[a * (a + 1) / 2 + b]; }
    float trace() const;

    //! Adds `count` elements of each antenna. `weights` has two lanes for each, or is
    //! null.
    void add(const gr_complex* elements, int count, const float* weights = nullptr);
    //! Adds the DMRS elements of a fit on them.
    void add_dmrs(const ModeFit& fit);
    //! Takes `weight` times what a mode of a fit explains away.
    void remove(const ModeFit& fit, int mode, float weight);

    //! In full, times `scale`, and with `floor` added to its diagonal.
    MatrixView to_matrix(double scale, double floor, Scratch& scratch) const;
};

/*!
 * How far the hops' scatter matrices are from one multiple of the identity, as a standard
 * normal variable in white noise. This is John's test of sphericity, which needs no more
 * elements than antennas.
 */
float colour_of(Span<const Scatter> hops);

//! White noise has more colour than this once in 100 slots, which then lose a little
//! sensitivity.
constexpr float clear_colour = 2.33;

//! A hypothesis that explains this many times the rest is past any threshold. It is
//! tested without a belief, so that its metric does not depend on earlier slots.
constexpr float odds_beyond_belief = 6;

//! What earlier slots say of the noise power: as much as `dimensions` elements would.
struct NoiseBelief {
    float power = 0;
    float dimensions = 0;

    //! Whether a mean over `count` elements is within four standard deviations of it.
    bool admits(float level, float count) const
    {
        const float ratio = 1 + 4 / std::sqrt(count);
        return dimensions > 0 && level < ratio * power && power < ratio * ratio * level;
    }
};

} // namespace gr::pucch
