// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sequence/phase.h"
#include <gnuradio/pucch/uci.h>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>

namespace gr::pucch {

/*!
 * Seeded random numbers that are the same on every platform. Seeding is free, so a slot
 * can have a generator of its own, and then no result depends on the order of the work.
 */
class Random
{
public:
    //! SplitMix64
    struct Engine {
        using result_type = std::uint64_t;
        static constexpr result_type min() { return 0; }
        static constexpr result_type max() { return ~result_type{ 0 }; }
        result_type operator()()
        {
            result_type z = state += 0x9e3779b97f4a7c15U;
            z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
            z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
            return z ^ (z >> 31);
        }
        result_type state = 0;
    };

    //! Each list of keys, such as a seed, a user and a slot, gives its own stream.
    Random(std::initializer_list<std::uint64_t> keys)
    {
        for (const std::uint64_t key : keys) {
            d_engine.state ^= key;
            d_engine.state = d_engine();
        }
    }

    Engine& engine() { return d_engine; }
    double uniform() { return boost::random::uniform_01<double>()(d_engine); }

    //! Circularly symmetric, of unit power.
    std::complex<double> gaussian()
    {
        boost::random::normal_distribution<double> normal(0, sqrt_half);
        return { normal(d_engine), normal(d_engine) };
    }

    Bits bits(int count)
    {
        Bits drawn(count);
        for (std::uint8_t& bit : drawn) {
            bit = d_engine() >> 63;
        }
        return drawn;
    }

private:
    Engine d_engine;
};

} // namespace gr::pucch
