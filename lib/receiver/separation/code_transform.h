// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/layout/code_grid.h"

namespace gr::pucch {

//! The standard deviation of a PRB's subcarrier numbers: the root of 143 / 12.
constexpr float subcarrier_deviation = 3.4520525;

/*!
 * One patch of a CodeGrid in one slot, taken apart by cover and shift.
 *
 * All sums are over antennas, and scaled so that noise puts its power per element into
 * each antenna's correlation with a pattern.
 */
class CodeTransform
{
public:
    CodeTransform(const CodePatch& patch,
                  const SlotGrids& grids,
                  float gain,
                  Scratch& scratch);

    float energy() const { return d_energy; }
    //! In the patch's quiet patterns.
    float quiet_energy() const { return d_quiet_energy; }

    // A code that sends the value v explains own_energy() + 2 Re(conj(v) vote()).
    float own_energy(const Code::Place& place) const
    {
        return d_own_energy[cell(place)].real();
    }
    gr_complex vote(const Code::Place& place) const
    {
        return std::conj(place.turn) * d_vote[cell(place)];
    }

    //! Says what a code sent, and whether to take it out of what probe() looks at.
    void set_value(const Code::Place& place, gr_complex value, bool is_cancelled)
    {
        d_value[cell(place)] = value * place.turn;
        d_cancelled[cell(place)] = is_cancelled ? gr_complex(1, 1) : 0;
    }

    //! Correlates what is left with each code under a ramp over subcarriers (0), and
    //! under one over symbols (1).
    void probe(Scratch scratch);
    float ramp_energy(int ramp, const Code::Place& place) const
    {
        return d_ramps[ramp][cell(place)].real();
    }
    //! Im(conj(flat correlation) times the ramp's)
    float ramp_slope(int ramp, const Code::Place& place) const
    {
        return d_ramps[ramp][cell(place)].imag();
    }

private:
    static int cell(const Code::Place& place)
    {
        return place.cover * n_shifts + place.shift;
    }
    void transform();

    const CodePatch* d_patch;
    int d_n_rx;
    float d_energy;
    float d_quiet_energy = 0;
    gr_complex* d_bins; // For each antenna and symbol, by shift
    gr_complex* d_sums; // For each antenna and cover: by shift over DMRS, then over data
    // By cover and shift:
    gr_complex* d_own_energy;
    gr_complex* d_vote;
    gr_complex* d_value;
    gr_complex* d_cancelled;
    gr_complex* d_ramps[2];
};

//! For each shift, the share that falls on it of a ramp over subcarriers under shift
//! `from`. There is room to read two vectors.
const float* shift_leakage(int from);

} // namespace gr::pucch
