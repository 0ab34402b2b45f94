// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The p-value of a hypothesis, under the noise model that its receptions have.
//
// In white noise the statistic is the share T of significance.h. Over n elements,
// -c log(1 - T) is nearly the energy that the lines would show in noise of known power,
// where c is n less about half the lines (Bartlett). So is the sum over the hops of -c
// log det(I - S^-1 E), Wilks' lambda, whatever covariance each has. That energy carries
// coloured noise, cancelled users and remembered noise over to the one law of white
// noise.

#include "receiver/model/likelihood.h"
#include "receiver/model/scatter.h"

namespace gr::pucch {

//! For fits of any kind, with the modes that matter at `snr`.
float log_p_value(Fits fits, float snr, Scratch scratch);

/*!
 * The same for one kind of occasion, from a table.
 *
 * Any fixed weights give a valid test, so each line gets the weight of its mean gain. The
 * law of the statistic is then the same in every slot, and each point of it is worked out
 * once.
 */
class EnergyTest
{
public:
    //! `hops` are those of an occasion. Each gives at most `max_rank` lines.
    EnergyTest(const std::vector<const Hop*>& hops, int n_rx, float snr, int max_rank);

    //! `belief` counts if the fits' own noise agrees with it. An occasion that lacks a
    //! hop gets its own law.
    float log_p_value(Fits fits, const NoiseBelief& belief, Scratch scratch);

private:
    bool is_regular(Fits fits) const;
    float at_point(int point);

    std::vector<const HopShape*> d_shapes;
    std::vector<int> d_ranks;
    std::vector<float> d_weights; // Relative to the largest
    int d_n_rx;
    float d_snr;
    float d_dimensions = 0;
    std::vector<float> d_table;
};

} // namespace gr::pucch
