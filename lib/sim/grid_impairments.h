// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/front_end.h"
#include "sim/interference.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

/*!
 * A channel's impairments as the simulator applies them, to a slot's grids.
 *
 * A tone, phase noise and I/Q imbalance move power between subcarriers. For those the
 * grids are modulated, pass the same front end as in a flowgraph, and are demodulated.
 */
class GridImpairments
{
public:
    GridImpairments(const OfdmTiming& timing,
                    const std::vector<User>& users,
                    const Channel& channel);

    //! Before slot 0. Everything after it depends on the arguments alone.
    void restart(double noise_power, Random random);
    //! Raises the noise of antennas and of a symbol, in grids that hold only white noise.
    void shape_noise(gr_complex* grids);
    //! Applies all the rest, to grids that hold the noise and the users.
    void apply(SlotCount slot, gr_complex* grids);

private:
    void pass_front_end(SlotCount slot, gr_complex* grids);

    Impairments d_with;
    SlotGrids d_layout;
    Interference d_interference;
    OfdmModulator d_modulator;
    OfdmDemodulator d_demodulator;
    std::optional<FrontEnd> d_front_end;
    std::vector<std::vector<gr_complex>> d_samples; // One symbol of each antenna
    Random d_random{ 0 };
    double d_noise_power = 0;
};

} // namespace gr::pucch
