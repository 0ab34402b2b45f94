// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/separation/joint.h"
#include "receiver/separation/patch_fit.h"

namespace gr::pucch {

/*!
 * The channels of a group's present members, fitted together.
 *
 * Codes that are orthogonal in a flat, still channel leak into each other by as much as
 * the channel spreads. The prior's spread would hide a weak user beside a strong one even
 * where there is none, so the model measures each user's power and how much of that
 * spread shows.
 */
class JointModel
{
public:
    //! `workspace` is the model's alone.
    JointModel(const Group& group,
               const SlotGrids& grids,
               Span<const Member> members,
               Scratch workspace);

    //! False if the patches hold only zeros, or something that is not a number.
    bool is_usable() const { return d_noise_floor > 0; }

    //! Fits each present member's first mode, without shrinking it.
    void fit_flat();
    //! After that, fits every mode that matters.
    void fit_spread();

    bool has_present_neighbour(int member) const;
    //! Whether the others are too weak for their leakage to pass for the member's
    //! message.
    bool is_among_strongest(int member) const;
    //! The member's elements, with the other present members cancelled.
    Observation cancelled(int member, Scratch& scratch) const;
    //! The evidence for the member's hypothesis, given the other present members.
    Spectrum spectrum(int member, Scratch& scratch) const;
    //! The residual of all patches, with no lines.
    Spectrum residual() const;

private:
    struct Column {
        int mode;   // In the hop's list
        double snr; // Relative to its power in the prior
    };
    // A present member in one of its hops.
    struct Block {
        const Hop* hop;
        int patch;
        const gr_complex* pattern;
        Span<Column> columns;
        PatchFit::Block place;
    };
    // How strong a member is, and the spread that it shows relative to the prior's.
    struct Strength {
        double power = 0;
        double delay_spread = 1;
        double doppler_spread = 1;
    };

    Span<Block> blocks_of(int member, Scratch& scratch) const;
    Projection
    probe(const Block& block, int first_mode, int count, Scratch& scratch) const;
    void add_fitted_lines(const Block& block,
                          int rank,
                          Spectrum& spectrum,
                          Scratch scratch) const;
    void add_residual(const PatchFit& patch, Spectrum& spectrum) const;
    Reception cancelled(int member, const Hop& hop, Scratch& scratch) const;
    double snr_of(int member, const Mode& mode, double noise_power) const;
    double least_mode(int patch, double noise_power) const;
    void solve();
    double noise() const;
    void measure_power();
    void measure_spread(bool in_time, double Strength::*spread);
    void choose_modes(double noise_power);

    const Group& d_group;
    Span<const Member> d_members;
    Span<PatchFit> d_patches;
    Span<Span<Block>> d_blocks; // For each member; none unless it is present
    Span<Strength> d_strengths;
    int d_n_rx;
    double d_gain = 1;
    double d_noise_floor = 0;
    // What is free after the above, after the blocks, and after the fits.
    Scratch d_for_blocks;
    Scratch d_for_fits;
    Scratch d_free;
};

} // namespace gr::pucch
