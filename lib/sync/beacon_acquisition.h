// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/acquisition.h"
#include "sync/beacon_meter.h"
#include "sync/beacon_search.h"

namespace gr::pucch {

class BeaconAcquisition : public Acquisition
{
public:
    //! `timing` has to outlive this.
    //! \throws std::invalid_argument if the users leave no room for a beacon
    BeaconAcquisition(const OfdmTiming& timing, const std::vector<User>& users);

    bool uses_beacon() const override { return true; }
    int window_length() const override;
    std::optional<Found> search(const SampleStore& store,
                                std::int64_t window,
                                const SlotClock* previous) override;
    bool confirm(const SampleStore& store, SlotClock& clock, SlotCount first) override;

private:
    BeaconReading read(const SampleStore& store, const SlotClock& clock, SlotCount slot);
    std::vector<Found> coarse_search(const SampleStore& store, std::int64_t window);
    BeaconReading refine(const SampleStore& store, Found& found);

    const OfdmTiming* d_timing;
    Beacon d_beacon;
    BeaconSearch d_search;
    BeaconMeter d_meter;
    Antennas d_samples;
};

} // namespace gr::pucch
