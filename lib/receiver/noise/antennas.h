// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The noise across antennas and hops: whether it is white, and the filter that makes it
// so. That filter is what rejects an interferer.

#include "receiver/model/scatter.h"
#include "receiver/noise/readout.h"

namespace gr::pucch {

//! What the elements without a user show, before any whitening.
struct NoiseMeasurement {
    std::array<float, max_antennas> levels{}; //!< Each antenna's power per element
    float level = 0;                          //!< Their mean
    float dimensions = 0;                     //!< Of each antenna
    float colour = 0;                         //!< As colour_of() gives it
    bool has_antennas = false; //!< Otherwise only the level has been measured
    bool is_plain = false;     //!< Nothing had to be taken out, or whitened
};

NoiseMeasurement measure_noise(Span<const Scatter> hops);

//! Makes the noise white and of one power in all hops, given its covariance in each.
class Whitener
{
public:
    Whitener(Span<MatrixView> covariances, Scratch& scratch);

    //! The noise of the antenna that comes out first, over the part that no other shares.
    float dominance(int hop) const { return d_dominances[hop]; }

    //! On `count` elements of each antenna.
    void apply(int hop, gr_complex* elements, int count) const;

private:
    int d_n_rx;
    gr_complex* d_filters; // For each hop, a matrix by rows
    float* d_dominances;
};

/*!
 * Measures the noise in the patches of a user who is detected by itself. If it has more
 * colour than `most_colour`, this whitens them, and says so in their receptions.
 */
NoiseMeasurement whiten_solo(Span<Readout> readouts,
                             float most_colour,
                             float design_snr,
                             Scratch& scratch);

} // namespace gr::pucch
