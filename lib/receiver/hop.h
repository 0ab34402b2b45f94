// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/coding.h"
#include "receiver/prior.h"
#include <gnuradio/gr_complex.h>

namespace gr::pucch {

//! A rectangle of the grid. Its elements are listed symbol by symbol.
struct Area {
    int first_symbol = 0;
    int n_symbols = 0;
    int first_subcarrier = 0;
    int n_subcarriers = 0;

    Index size() const { return Index{ n_symbols } * n_subcarriers; }
};

//! One slot from all antennas.
struct SlotGrids {
    const gr_complex* elements;
    int n_rx;
    int n_symbols;
    int n_subcarriers;

    Index position(int antenna, int symbol, int subcarrier) const
    {
        return (Index{ antenna } * n_symbols + symbol) * n_subcarriers + subcarrier;
    }
};

//! The part of a plan that sees one channel. The channels of two hops count as
//! independent.
struct Hop {
    std::shared_ptr<const Plan> plan;
    const PlanSymbol* symbols = nullptr; //!< Into the plan
    Area area;
    const Modes* modes = nullptr;
    Vector dmrs;      //!< What is sent whatever the bits are
    RealVector power; //!< The mean power of each element; 0 where it is not the user's
    Index n_elements = 0;
    bool constant_modulus = true; //!< Every codeword has unit magnitude on every element

    //! The elements that carry `values`, with the DMRS.
    Vector pattern(const std::vector<Complex>& values) const;
};

std::vector<Hop> split_into_hops(const Carrier& carrier,
                                 const std::shared_ptr<const Plan>& plan);

//! What arrived in a hop: a column for each antenna.
struct Reception {
    const Hop* hop = nullptr;
    Matrix elements;
    //! Cancelling other users takes some of the noise along. This much of it is left.
    double noise_share = 1;
};

//! All hops of an occasion, its repetitions included.
using Receptions = std::vector<Reception>;
//! One entry for each of a user's options; empty for one that cannot have been used.
using Observation = std::vector<Receptions>;

//! The elements of `area` where `power` is above 0, and zeros elsewhere.
Matrix gather(const SlotGrids& grids, const Area& area, const RealVector& power);

//! Hop::pattern() of each reception, for coded bits given as signs (0 = unknown).
std::vector<Vector> patterns_of(const Receptions& receptions,
                                const Coding& coding,
                                const std::vector<double>& signs);

} // namespace gr::pucch
