// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/coding.h"
#include "receiver/model/grids.h"
#include "receiver/model/prior.h"

namespace gr::pucch {

//! What all hops with the same elements share, whatever their place, slot and sequences.
struct HopShape {
    //! More modes than this never matter at the SNR that a short payload needs.
    static constexpr int max_packed = 32;

    Modes modes;
    std::vector<float> gains; //!< Each mode's power under `power`
    //! Each element's mean power, in both of its lanes; 0 where it is not the user's.
    std::vector<float> power;
    int n_elements = 0;
    float energy = 0;
    float channel_power = 1;      //!< Of the prior
    bool constant_modulus = true; //!< Every codeword has unit magnitude on every element

    Modes dmrs_modes;
    std::uint32_t dmrs_symbols = 0; //!< A bit for each
    int n_dmrs = 0;
    float dmrs_power = 0; //!< On average
    bool has_flat_dmrs = true;

    //! The first modes, four to a quad. For each quad: the conjugate frequency patterns
    //! by subcarrier; the time patterns by symbol; and the modes' powers, then their
    //! gains.
    std::vector<gr_complex> packed_frequencies;
    std::vector<gr_complex> packed_times;
    std::vector<gr_complex> packed_powers;

    //! Delays that a user might have, finely enough for this band, and what each does to
    //! it.
    std::vector<double> delays_s;
    std::vector<gr_complex> steering;

    //! The modes that matter at this SNR, leaving a quarter of the elements to the noise.
    int rank(float snr) const { return std::min(modes.rank(snr), 3 * n_elements / 4); }
};

//! The part of a plan that sees one channel. The channels of two hops count as
//! independent.
struct Hop {
    std::shared_ptr<const Plan> plan;
    const PlanSymbol* symbols = nullptr; //!< Into the plan
    Area area;
    const HopShape* shape = nullptr;
    std::vector<gr_complex> dmrs; //!< What is sent whatever the bits are
    int first_value = 0;          //!< Its modulation values lie between these
    int end_value = 0;

    //! Null if every element is the user's.
    const float* mask() const
    {
        return shape->n_elements == area.size() ? nullptr : shape->power.data();
    }
};

std::vector<Hop> split_into_hops(const Carrier& carrier,
                                 const std::shared_ptr<const Plan>& plan);

//! The same, for a channel with `factor` times the power.
HopShape scaled(HopShape shape, float factor);

class ModeFit;

//! What is known of a reception's noise across antennas and hops.
enum class NoiseKind {
    white,      //!< Independent, and of one power
    unproven,   //!< Too few elements were free to tell
    coloured,   //!< Each hop has a covariance of its own
    interfered, //!< That too, and the first antenna is mostly one interferer
};

//! What arrived in a hop, as the noise stage and the separation have left it.
struct Reception {
    const Hop* hop = nullptr;
    gr_complex* elements = nullptr; //!< Antenna by antenna, in a Scratch
    int n_rx = 1;
    float energy = 0;

    //! How many elements' worth of noise each antenna has, in all and on DMRS. Erasing
    //! elements and cancelling other users take some of it along.
    float dimensions = 0;
    float dmrs_dimensions = 0;
    //! 0 in both lanes of an erased element, and otherwise 1. Null if none is erased.
    const float* kept = nullptr;
    //! A shape of unit norm in which each antenna has leakage of unknown gain; null if
    //! none.
    const gr_complex* leakage = nullptr;
    //! The noise that lies along the user's own signal, relative to the rest.
    float line_noise = 1;
    //! By how much the user's own signal has been scaled down in power.
    float attenuation = 1;
    NoiseKind noise = NoiseKind::white;
    int elapsed = 0; //!< Slots since its occasion began

    // If they have been needed already:
    const ModeFit* dmrs_fit = nullptr;
    float flat_energy = 0; //!< What a flat gain for the DMRS and for each value explains
    //! If all symbols are sequences: for each symbol and antenna, its correlation with
    //! the sequence. Symbols that carry the same thing have their sum in the first.
    const gr_complex* flat_sums = nullptr;

    int size() const { return n_rx * hop->area.size(); }
    const gr_complex* antenna(int a) const
    {
        return elements + std::ptrdiff_t{ a } * hop->area.size();
    }
};

//! All hops of an occasion, its repetitions included.
using Receptions = Span<Reception>;
//! One entry for each of a user's options; empty for one that cannot have been used.
using Observation = Span<Receptions>;

//! The elements of the hop's area that are in `mask`, times `gain`.
inline Reception receive(const SlotGrids& grids,
                         const Hop& hop,
                         const float* mask,
                         float gain,
                         Scratch& scratch)
{
    gr_complex* elements = scratch.take<gr_complex>(grids.n_rx * hop.area.size()).data;
    return { &hop,
             elements,
             grids.n_rx,
             gather(grids, hop.area, mask, gain, elements),
             static_cast<float>(hop.shape->n_elements),
             static_cast<float>(hop.shape->n_dmrs) };
}

//! The hop's own.
inline Reception
receive(const SlotGrids& grids, const Hop& hop, float gain, Scratch& scratch)
{
    return receive(grids, hop, hop.mask(), gain, scratch);
}

//! What the hop sends, DMRS included, for coded bits given as signs (0 = unknown).
gr_complex*
pattern_of(const Hop& hop, const Coding& coding, const float* signs, Scratch& scratch);
//! The same for each reception.
Span<const gr_complex*> patterns_of(Receptions receptions,
                                    const Coding& coding,
                                    const float* signs,
                                    Scratch& scratch);

} // namespace gr::pucch
