// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the receiver knows will arrive in every frame.

#include "kernels/matrix.h"
#include "link/beacon.h"

namespace gr::pucch {

//! Two free-running 2.5 ppm oscillators at 6 GHz, and a little more.
constexpr double widest_cfo_hz = 32e3;

//! Known elements that see one channel.
struct Pilot {
    int slot; //!< In the frame
    int first_subcarrier;
    std::vector<int> symbols;
    Matrix values; //!< A column for each of those symbols
};

struct Reference {
    std::vector<Pilot> pilots; //!< By slot
    std::optional<Beacon> beacon;
    double max_cfo_hz;
};

//! Both throw std::invalid_argument if these users allow no such reference.
Reference beacon_reference(const Carrier& carrier, const std::vector<User>& users);
Reference dmrs_reference(const Carrier& carrier, const std::vector<User>& users);

//! One pilot for each PRB, over which the channel is near enough flat.
std::vector<Pilot> split_by_prb(const Pilot& pilot);

} // namespace gr::pucch
