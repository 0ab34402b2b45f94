// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// DMRS bundling: one channel over several slots. TS 38.214 6.1.7
//
// The prior across a window's slots has eigenvectors. A unitary transform onto them
// leaves the noise white, and gives as many receptions as before, whose channels are
// independent and have the eigenvalues as their powers. The later stages take those as
// they take any repetitions.

#include "receiver/model/hop.h"
#include "receiver/model/rotation.h"

#include <map>

namespace gr::pucch {

class Bundler
{
public:
    Bundler(const Carrier& carrier, const Resource& resource);

    //! `centre` has been taken out within each slot already.
    Observation join(Observation observation, const Offsets& centre, Scratch& scratch);

private:
    struct Window {
        std::vector<float> powers;  // The largest first
        std::vector<float> weights; // For each of those, by slot
    };

    bool continues(const Reception& last, const Reception& next) const;
    void transform(Span<Reception*> slots, double turns_per_slot, Scratch& scratch);
    const Hop* weighted(const Hop& hop, int n_slots, int mode);

    double d_slot_s;
    int d_window_slots;
    std::vector<Window> d_windows; // By their number of slots
    std::map<std::tuple<const HopShape*, int, int>, HopShape> d_shapes;
    std::map<std::tuple<const Hop*, int, int>, Hop> d_hops;
};

} // namespace gr::pucch
