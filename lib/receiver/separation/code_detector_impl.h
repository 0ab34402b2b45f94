// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/simd.h"
#include "receiver/separation/code_transform.h"

namespace gr::pucch {

//! The work of detect_codes() on one slot, eight users at a time.
class CodeDetector
{
public:
    CodeDetector(const CodeGrid& grid,
                 Span<CodeTransform> patches,
                 int n_rx,
                 Scratch& scratch);
    //! `gain` is what the patches' elements have been multiplied by.
    Span<std::optional<Measurement>> run(float gain, Scratch& scratch);

private:
    static constexpr int n_ramps = 2; // Over subcarriers, and over symbols
    // A number for each user, or for a few more, so that vectors fit.
    using Column = float*;

    struct Choice {
        const Code* code;
        gr_complex value;
        std::array<std::uint8_t, 4> uci_bits;
    };

    void choose_code(int u);
    Lanes log_p_values(int first, Lanes inflation) const;
    void find_present();
    void measure_ramps(Scratch scratch);
    void to_offsets(int ramp, float radians_per_unit, int length);
    bool estimate_spread(int ramp, float noise);
    void measure_leakage();
    void allow_for_leakage();
    void measure_snr();
    bool is_in_doubt(int u, const UserReceiver& user, bool is_tracked) const;
    const CodeGrid& d_grid;
    Span<CodeTransform> d_patches;
    int d_n_users;
    int d_n_lines; // Of each user: one for each patch and antenna
    int d_n_elements = 0;
    float d_total = 0;
    float d_dimensions = 0;
    float d_quiet = 0;
    float d_n_quiet = 0;
    float d_n_present = 0;
    float d_residual = 0;
    float d_residual_dimensions = 0;
    float d_noise_share = 1; // Of the residual; the rest is leakage
    float d_tolerance = 1;
    Choice* d_choices;
    Column d_energy, d_present, d_presence_level, d_log_p, d_leakage, d_proven_leakage,
        d_safe_log_p, d_snr_db;
    Column d_ramp_energy[n_ramps], d_seen[n_ramps], d_slope[n_ramps],
        d_slope_weight[n_ramps];
};

} // namespace gr::pucch
