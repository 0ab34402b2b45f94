// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/slot_clock.h"

namespace gr::pucch {

//! Two free-running 2.5 ppm oscillators at 6 GHz, and a little more.
constexpr double widest_cfo_hz = 32e3;

//! Finds the frames among the samples by a known signal, and then keeps a clock on it.
class Acquisition
{
public:
    virtual ~Acquisition() = default;

    //! A beacon comes in every frame and numbers it. DMRS does neither.
    virtual bool uses_beacon() const = 0;
    //! How many samples from its start a search needs.
    virtual int window_length() const = 0;

    struct Found {
        SlotClock clock;
        //! The beacon's slot, which has its frame number; for DMRS, the window's first
        //! slot.
        SlotCount slot;
        //! Whether this is the previous clock, brought up to date.
        bool continues = false;
    };
    //! `previous` is the clock of the last lock, or null.
    virtual std::optional<Found>
    search(const SampleStore& store, std::int64_t window, const SlotClock* previous) = 0;
    //! Whether the searches so far have seen a signal that they cannot place yet.
    virtual bool is_undecided() const { return false; }
    //! Forgets the searches so far.
    virtual void restart() {}

    //! Corrects the clock by the frame from `first` on. False if that frame does not show
    //! the clock to be right, which calls for a search.
    virtual bool confirm(const SampleStore& store, SlotClock& clock, SlotCount first) = 0;
};

} // namespace gr::pucch
