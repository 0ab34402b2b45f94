// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/codebook.h"
#include "sync/reference.h"
#include <gnuradio/pucch/ofdm.h>

#include <Eigen/Core>

namespace gr::pucch {

struct Estimate {
    double value = 0;
    double variance = 0;
};

//! What the pilots of some slots say about the timing and frequency that they were cut
//! at.
class Reading
{
public:
    bool is_empty() const { return d_n_pilots == 0; }
    double matched_share() const { return std::min(d_by_delay[0] / d_energy, 1.0); }
    //! The logarithm of the chance that noise alone matches the pilots this well.
    double log_p_value() const;
    //! False if the match is only the side lobe of a signal elsewhere, or a tone.
    bool is_aligned() const;

    Estimate timing_error_s() const { return error(0); }
    Estimate frequency_error_hz() const { return error(1); }
    //! The mean of the slots read.
    double slot() const { return d_slot_sum / d_n_pilots; }

    //! A beacon's likeliest frame numbers, the best first.
    std::vector<Codebook::Entry> frame_numbers;

private:
    friend class PilotMeter;
    static constexpr int n_delays = 2 * subcarriers_per_prb;

    Estimate error(int which) const;
    double noise() const;

    double d_n_pilots = 0; // Once for each antenna
    double d_slot_sum = 0;
    double d_dimensions = 0;
    double d_energy = 0;
    Eigen::Array<double, n_delays, 1> d_by_delay =
        decltype(d_by_delay)::Zero(); // Matched energy
    double d_by_one_subcarrier = 0;
    double d_by_each_symbol = 0;
    double d_n_symbols = 0;
    // The normal equations of the two errors
    Eigen::Matrix2d d_information = Eigen::Matrix2d::Zero();
    Eigen::Vector2d d_gradient = Eigen::Vector2d::Zero();
};

/*!
 * Measures timing and frequency errors on the grid, by fitting each pilot and its
 * derivatives with respect to both. The frequency derivative includes the leakage between
 * subcarriers, so even a single DMRS symbol gives one.
 */
class PilotMeter
{
public:
    PilotMeter(const OfdmTiming& timing, const Reference& reference);

    bool has_pilots(SlotCount slot) const;

    //! Each antenna has the slot's samples, which were cut `early_s` before the expected
    //! start.
    void read(const std::vector<std::vector<gr_complex>>& antennas,
              SlotCount slot,
              double early_s,
              Reading& reading);

private:
    struct Template {
        Pilot pilot;
        Matrix derivatives; // Two columns, orthogonal to the pilot
        Eigen::Matrix2d information;
    };

    Template make_template(Pilot pilot) const;
    std::vector<Codebook::Entry> read_frame_numbers(const SlotGrids& grids);
    void add(const Template& known,
             const Matrix& received,
             double early_s,
             Reading& reading) const;

    OfdmDemodulator d_ofdm;
    std::vector<std::vector<Template>> d_templates; // For each slot of the frame
    Matrix d_delays;
    std::optional<Beacon> d_beacon;
    std::optional<Codebook> d_codebook;
    std::vector<Hop> d_beacon_hops;
    std::vector<gr_complex> d_grids;
    ScratchPool d_pool;
};

} // namespace gr::pucch
