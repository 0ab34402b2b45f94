// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>

#include <bitset>
#include <vector>

namespace gr::pucch {

constexpr int frame_numbers = 1024;

//! A bit for each number of frames by which the slot counts may be behind.
using Shifts = std::bitset<frame_numbers>;

//! Learns from the phones' periodic reports how many frames their slot counts are behind.
class FrameTracker
{
public:
    //! \param n_shifts the frames after which all periods repeat
    explicit FrameTracker(int n_shifts = 1);

    int n_shifts() const { return static_cast<int>(d_votes.size()); }
    //! Those that have about the most votes.
    const Shifts& likely() const { return d_likely; }

    //! A PUCCH was heard that is due only under these shifts. `weight` is 1 if nothing
    //! else explains it.
    void vote(const Shifts& shifts, float weight);

    //! The true number of a frame, modulo the second. That is as much as the likely
    //! shifts agree on.
    std::pair<int, int> number_of(SlotCount frame) const;

private:
    std::vector<float> d_votes; // Less those of the leader
    Shifts d_likely;
};

} // namespace gr::pucch
