// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/slot_clock.h"

namespace gr::pucch {

namespace {

// The demodulator's window ends this much before its symbol does, and starts later still.
int slack(const OfdmTiming& timing) { return timing.shortest_prefix() / 4; }

} // namespace

double SlotClock::position(SlotCount slot) const
{
    // Slots within a subframe differ in length, which start() knows for slots from 0 up.
    const int per_subframe = timing->carrier().slots_per_subframe();
    const SlotCount within = (slot % per_subframe + per_subframe) % per_subframe;
    const std::int64_t nominal =
        (slot - within) / per_subframe * timing->start(per_subframe) +
        timing->start(within);
    return static_cast<double>(nominal) +
           offset_s.at(time_s(static_cast<double>(slot))) * timing->sample_rate();
}

SlotCount SlotClock::first_from(std::int64_t index) const
{
    const double slot_samples = time_s(1) * timing->sample_rate();
    SlotCount slot = 0;
    for (int round = 0; round < 3;
         ++round) { // The clock's drift moves the answer a little
        slot +=
            std::llround((static_cast<double>(index) - position(slot)) / slot_samples);
    }
    return start(slot) + slack(*timing) >= index ? slot : slot + 1;
}

void SlotClock::renumber(SlotCount frames)
{
    const double seconds = 0.01 * static_cast<double>(frames);
    offset_s.shift(-seconds);
    offset_s.renumber(seconds);
    cfo_hz.renumber(seconds);
}

bool SlotClock::holds(const SampleStore& store, SlotCount slot) const
{
    return start(slot) + slack(*timing) >= store.begin() &&
           end(slot) - slack(*timing) <= store.end();
}

double SlotClock::turns_per_sample(SlotCount slot) const
{
    return cfo_hz.at(time_s(static_cast<double>(slot))) / timing->sample_rate();
}

} // namespace gr::pucch
