// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

/*!
 * The PRBs on which the simulator draws noise, each as the place where it starts in one
 * antenna's grid. Drawing it everywhere would take most of a simulation's time.
 */
struct NoiseMap {
    //! Those that a user may send on.
    std::vector<int> in_use;
    //! Those beside and mirrored to them in the same symbol, which a receiver may read
    //! too. With `is_whole`, all the others.
    std::vector<int> around;
};

NoiseMap noise_map(const Carrier& carrier, const std::vector<User>& users, bool is_whole);

} // namespace gr::pucch
