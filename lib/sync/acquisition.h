// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/frame_search.h"
#include "sync/slot_clock.h"

namespace gr::pucch {

//! Finds a reference among the samples, and later reads it where a clock expects it.
class Acquisition
{
public:
    //! `timing` has to outlive this.
    Acquisition(const OfdmTiming& timing, const Reference& reference);

    bool uses_beacon() const { return d_beacon_slot.has_value(); }
    //! How many samples from its start a search needs.
    int window_length() const;

    struct Found {
        SlotClock clock;
        //! The beacon's slot, which has its frame number; for DMRS, the window's first
        //! slot.
        SlotCount slot;
    };
    //! A frequency near `known_cfo_hz` is taken as it is, which saves a wider search.
    std::optional<Found> search(const SampleStore& store,
                                std::int64_t window,
                                std::optional<double> known_cfo_hz = std::nullopt);

    //! Reads the frame from `first` on, as far as the store holds it.
    Reading read(const SampleStore& store, const SlotClock& clock, SlotCount first);

private:
    struct Match {
        Found found;
        Reading reading;
    };

    std::optional<Match>
    best_match(const SampleStore& store, std::int64_t window, double max_cfo_hz);
    std::vector<Found>
    coarse_search(const SampleStore& store, std::int64_t window, double max_cfo_hz);
    Reading refine(const SampleStore& store, Found& found);

    const OfdmTiming* d_timing;
    std::optional<int> d_beacon_slot;
    double d_max_cfo_hz;
    FrameSearch d_search;
    PilotMeter d_meter;
    Antennas d_samples;
};

} // namespace gr::pucch
