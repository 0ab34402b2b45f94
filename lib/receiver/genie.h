// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/decoder.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! A receiver for one user that is told the channel and the noise power: a bound for
//! simulations.
class Genie
{
public:
    Genie(const Carrier& carrier, const User& user, const ReceiverOptions& options);

    //! `gains` gives the true channel of an area, the user's amplitude included.
    Result detect(const SlotGrids& grids,
                  SlotCount slot,
                  const std::function<Matrix(const Area&)>& gains,
                  double noise_power);

private:
    struct Known {
        Receptions receptions;
        std::vector<Matrix> gains;
    };
    struct Match {
        double correlation = 0; // Re <Hx, y>
        double energy = 0;      // |Hx|^2

        double score() const { return 2 * correlation - energy; }
    };

    Match match(std::size_t option, const std::vector<double>& signs) const;
    Hypothesis search(std::size_t option, double noise_power) const;

    ReceiverOptions d_options;
    Decoder d_decoder;
    std::vector<Known> d_known; // For each option
};

} // namespace gr::pucch
