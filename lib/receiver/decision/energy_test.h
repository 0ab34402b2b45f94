// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/model/likelihood.h"

namespace gr::pucch {

/*!
 * log_p_value() for one kind of occasion, from a table.
 *
 * Any fixed weights give a valid test, so each line gets the weight of its mean gain. The
 * law of the statistic is then the same in every slot, and each point of it is worked out
 * once.
 */
class EnergyTest
{
public:
    //! `shapes` are those of the occasion's hops. Each gives at most `max_rank` lines.
    EnergyTest(const std::vector<const HopShape*>& shapes,
               int n_rx,
               float snr,
               int max_rank);

    //! An occasion that lacks a hop, or has had others cancelled, gets its own law.
    float log_p_value(Fits fits, Scratch scratch);

private:
    bool is_regular(Fits fits) const;
    float at_point(int point);

    std::vector<const HopShape*> d_shapes;
    std::vector<int> d_ranks;
    std::vector<float> d_weights;
    int d_n_rx;
    float d_snr;
    float d_top_weight;
    float d_dimensions = 0;
    std::vector<float> d_table;
};

} // namespace gr::pucch
