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
 * decides whether the timing has moved, with the clock in use as a candidate that starts
 * ahead.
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
        double standing = 0; // Against the others, before that window
        double evidence = 0; // Its own, likewise
        bool is_previous = false;
        bool is_new = false;
    };

    DmrsReading weigh(const SampleStore& store, std::int64_t window, const SlotClock&);
    DmrsReading
    refine(const SampleStore& store, std::int64_t window, const DmrsCorrelator::Peak&);
    void look_for_more(const SampleStore& store,
                       std::int64_t window,
                       const SlotClock* previous);
    bool admit(const SampleStore& store,
               std::int64_t window,
               double lowest_hz,
               double highest_hz);
    SlotClock clock_at(std::int64_t window, double offset_s, double cfo_hz) const;
    void settle(std::int64_t window);

    const OfdmTiming* d_timing;
    std::vector<DmrsOccasion> d_occasions;
    DmrsCorrelator d_correlator;
    DmrsMeter d_meter;
    std::vector<Candidate> d_candidates;
    int d_searches = 0;
};

} // namespace gr::pucch
