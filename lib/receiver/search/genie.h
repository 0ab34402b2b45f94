// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/search/decoder.h"
#include "receiver/search/soft_bits.h"
#include <gnuradio/pucch/receiver.h>

#include <functional>

namespace gr::pucch {

//! A receiver for one user that is told the channel and the noise power: a bound for
//! simulations.
class Genie
{
public:
    //! The true channel of a hop, the user's amplitude included, laid out as a
    //! Reception.
    using Gains = std::function<const gr_complex*(const Hop&, Scratch&)>;

    Genie(const Carrier& carrier, const User& user, const ReceiverOptions& options);

    Result detect(const SlotGrids& grids,
                  SlotCount slot,
                  const Gains& gains,
                  double noise_power);

private:
    struct Known {
        std::vector<Reception> receptions;
        std::vector<ChannelEstimate> channels;
    };

    std::optional<Uci> decide(double noise_power, Scratch scratch);

    Decoder d_decoder;
    std::vector<Known> d_known; // For each option
    ScratchPool d_pool;
    Scratch d_memory; // Of this occasion
};

} // namespace gr::pucch
