// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/acquisition.h"
#include "sync/dmrs_correlator.h"
#include "sync/dmrs_meter.h"

namespace gr::pucch {

/*!
 * Finds the frames by the users' own traffic.
 *
 * One occasion can fit several clocks: format 0 in another slot with other bits, say, or
 * spaced DMRS symbols at another frequency. So each peak of the correlator becomes a
 * candidate clock, all candidates gather evidence frame by frame, and those that fall
 * behind are dropped. The last one left is the lock. After a lock the same contest
 * decides whether the timing has moved, and then only what the clock in use does not
 * explain counts for a candidate.
 */
class DmrsAcquisition : public Acquisition
{
public:
    //! `timing` has to outlive this.
    //! \throws std::invalid_argument if these users allow no such search
    DmrsAcquisition(const OfdmTiming& timing, const std::vector<User>& users);
    DmrsAcquisition(const DmrsAcquisition&) = delete;
    DmrsAcquisition& operator=(const DmrsAcquisition&) = delete;

    bool uses_beacon() const override { return false; }
    int window_length() const override { return d_correlator.window_length(); }
    std::optional<Found> search(const SampleStore& store,
                                std::int64_t window,
                                const SlotClock* previous) override;
    bool is_undecided() const override;
    void restart() override;
    bool confirm(const SampleStore& store, SlotClock& clock, SlotCount first) override;

private:
    struct Candidate {
        SlotClock clock;
        DmrsReading reading; // Of the present window
        double standing = 0; // Its evidence so far, against the other candidates
        double support = 0;  // Likewise, against the previous clock or against none
        int age = 0;         // In windows
    };

    SlotClock clock_at(double offset_s, double cfo_hz) const;
    DmrsReading
    read(const SlotClock& clock, DmrsMeter::Purpose purpose, double window_s = 0);
    DmrsReading weigh(const SlotClock& clock);
    DmrsReading refine(const DmrsCorrelator::Peak& peak);
    bool admit(double lowest_hz, double highest_hz);
    void look_for_more();
    void settle();
    bool has_won(const Candidate& candidate) const;

    const OfdmTiming* d_timing;
    std::vector<DmrsOccasion> d_occasions;
    DmrsCorrelator d_correlator;
    DmrsMeter d_meter;
    std::vector<Candidate> d_candidates;
    int d_searches = 0;

    // The search under way
    const SampleStore* d_store = nullptr;
    std::int64_t d_window = 0;
    std::optional<Candidate> d_previous;
    DmrsReading d_stranger; // The clearest user who is none of ours
};

} // namespace gr::pucch
