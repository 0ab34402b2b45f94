// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/patch_fit.h"

namespace gr::pucch {

//! One of the users who are detected together.
struct Member {
    UserReceiver* user = nullptr;
    Finding finding;
    bool present = false; //!< Taken to be on the air, and so part of the model
};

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
    JointModel(const Group& group,
               const SlotGrids& grids,
               const std::vector<Member>& members);

    //! False if the patches hold only zeros, or something that is not a number.
    bool is_usable() const;

    //! Fits each present member's first mode, without shrinking it.
    void fit_flat();
    //! Fits every mode that matters.
    void fit();

    bool has_present_neighbour(std::size_t member) const;
    //! The member's elements, with the other present members cancelled.
    Observation cancelled(std::size_t member) const;
    //! The evidence for the member's hypothesis, given the other present members.
    Spectrum spectrum(std::size_t member) const;
    //! The residual of all patches, with no lines.
    Spectrum residual() const;

private:
    // A present member in one of its hops.
    struct Block {
        const Hop* hop;
        std::size_t patch;
        Vector pattern;
        std::size_t number = 0;   // In the patch's fit
        std::vector<int> modes{}; // In the hop's list
        RealVector snrs{};        // Of each of those, relative to its power in the prior
    };
    // How strong a member is, and the spread that it shows relative to the prior's.
    struct Strength {
        double power = 0;
        double delay_spread = 1;
        double doppler_spread = 1;
    };

    std::vector<Block> blocks_of(std::size_t member) const;
    Matrix columns(const Block& block) const;
    void solve();
    double noise() const;
    void measure_power();
    void measure_spread(bool in_time, double Strength::*spread);
    void choose_modes(double noise_power);

    const std::vector<Member>& d_members;
    std::vector<PatchFit> d_patches;
    std::map<const Hop*, std::size_t> d_patch_of;
    std::vector<std::vector<Block>>
        d_blocks; // For each member; none unless it is present
    std::vector<Strength> d_strengths;
    int d_n_rx;
    double d_noise_floor = 0;
};

} // namespace gr::pucch
