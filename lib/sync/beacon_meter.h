// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/search/codebook.h"
#include "sync/pilot.h"
#include "sync/ramp.h"

namespace gr::pucch {

//! What a beacon says about the timing and frequency that its slot was cut at.
class BeaconReading
{
public:
    bool is_empty() const { return d_n_pilots == 0; }
    double matched_share() const { return std::min(d_by_delay[0] / d_energy, 1.0); }
    /*!
     * The logarithm of the chance that anything else matches the beacon this well. Each
     * PRB's correlation is measured against the power that its own elements have, so the
     * chance also holds for a cell's traffic, which is far from white.
     */
    double log_p_value() const;
    //! False if the match is only the side lobe of a beacon elsewhere, or a tone.
    bool is_aligned() const;

    Estimate timing_error_s() const { return d_errors.estimate(0, noise()); }
    Estimate frequency_error_hz() const { return d_errors.estimate(1, noise()); }

    //! The likeliest frame numbers, the best first.
    std::vector<Codebook::Entry> frame_numbers;

private:
    friend class BeaconMeter;

    double noise() const;

    double d_n_pilots = 0; // Once for each antenna
    double d_dimensions = 0;
    double d_energy = 0;
    double d_normalised = 0; // Each pilot adds a unit exponential, if there is no beacon
    Eigen::ArrayXd d_by_delay = Eigen::ArrayXd::Zero(delay_patterns().cols());
    double d_by_one_subcarrier = 0;
    double d_by_each_symbol = 0;
    double d_n_symbols = 0;
    OffsetEquations d_errors;
};

//! Measures timing and frequency errors on the grid, by fitting each PRB of the beacon
//! and its derivatives with respect to both.
class BeaconMeter
{
public:
    BeaconMeter(const OfdmTiming& timing, const Beacon& beacon);

    //! Each antenna has the slot's samples, which were cut `early_s` before the expected
    //! start.
    BeaconReading read(const std::vector<std::vector<gr_complex>>& antennas,
                       SlotCount slot,
                       double early_s);

private:
    struct Template {
        Pilot pilot;
        Matrix derivatives; // Two columns, orthogonal to the pilot
        Eigen::Matrix2d information;
    };

    std::vector<Codebook::Entry> read_frame_numbers(const SlotGrids& grids);
    static void add(const Template& known,
                    const Matrix& received,
                    double early_s,
                    BeaconReading& reading);

    OfdmDemodulator d_ofdm;
    std::vector<Template> d_templates;
    Beacon d_beacon;
    Codebook d_codebook;
    Hop d_hop;
    std::vector<gr_complex> d_grids;
    ScratchPool d_pool;
};

} // namespace gr::pucch
