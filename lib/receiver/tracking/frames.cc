// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/frames.h"

#include <algorithm>
#include <numeric>

namespace gr::pucch {
namespace {

// One clear report rules a shift out.
constexpr float likely_deficit = 0.9;
// A few bring it back, as they have to when sync has locked anew.
constexpr float most_deficit = 2.5;

} // namespace

FrameTracker::FrameTracker(int n_shifts) : d_votes(n_shifts) { vote({}, 0); }

void FrameTracker::vote(const Shifts& shifts, float weight)
{
    for (int shift = 0; shift < n_shifts(); ++shift) {
        d_votes[shift] += shifts[shift] ? weight : 0;
    }
    const float most = *std::max_element(d_votes.begin(), d_votes.end());
    for (int shift = 0; shift < n_shifts(); ++shift) {
        d_votes[shift] = std::max(d_votes[shift] - most, -most_deficit);
        d_likely[shift] = d_votes[shift] > -likely_deficit;
    }
}

std::pair<int, int> FrameTracker::number_of(SlotCount frame) const
{
    const auto best = static_cast<int>(std::max_element(d_votes.begin(), d_votes.end()) -
                                       d_votes.begin());
    int period = n_shifts();
    for (int shift = 0; shift < n_shifts(); ++shift) {
        period = d_likely[shift] ? std::gcd(period, shift - best) : period;
    }
    return { static_cast<int>((frame + best) % period), period };
}

} // namespace gr::pucch
