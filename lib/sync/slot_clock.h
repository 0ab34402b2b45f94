// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/ramp.h"
#include "sync/sample_store.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

constexpr double frame_s = 0.01;

//! Where each slot lies among the samples, and at what frequency offset.
struct SlotClock {
    const OfdmTiming* timing = nullptr;
    Ramp offset_s; //!< Of a slot's start from its nominal time
    Ramp cfo_hz;

    double time_s(double slot) const
    {
        return slot * timing->carrier().slot_duration_s();
    }
    //! In samples, with a fraction.
    double position(SlotCount slot) const;
    std::int64_t start(SlotCount slot) const { return std::llround(position(slot)); }
    std::int64_t end(SlotCount slot) const
    {
        return start(slot) + timing->slot_length(slot);
    }
    //! The first slot that starts at or after a sample. It may be negative.
    SlotCount first_from(std::int64_t index) const;

    //! Lets both offsets follow measurements from now on. The variances are those of the
    //! measurement that gave their present values.
    void
    start_tracking(double time_s, double timing_variance = 0, double cfo_variance = 0);

    //! Adds whole frames to the number of every slot.
    void renumber(SlotCount frames);

    //! Whether a run of samples that ends there has all that a demodulator needs.
    bool is_over_by(std::int64_t index, SlotCount slot) const;
    //! Whether the store has all that a demodulator needs of the slot.
    bool holds(const SampleStore& store, SlotCount slot) const;
    //! Of the carrier offset.
    double turns_per_sample(SlotCount slot) const;
};

} // namespace gr::pucch
