// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/slot_clock.h"

namespace gr::pucch {

namespace {

// Free-running clocks are within about 20 ppm. Fading moves the mean delay and the mean
// Doppler shift from frame to frame, which is not to be followed.
constexpr Ramp::Doubt timing_doubt = { 0.3e-6, 20e-6, 0.1e-6, 0.5e-6, 0.1e-6 };
constexpr Ramp::Doubt frequency_doubt = { 200, 300, 30, 200, 30 };

Ramp tracked(const Ramp& ramp, double time_s, Ramp::Doubt doubt, double variance)
{
    doubt.value = std::max(doubt.value, std::sqrt(variance));
    return { ramp.at(time_s), time_s, doubt, ramp.rate() };
}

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

void SlotClock::start_tracking(double time_s, double timing_variance, double cfo_variance)
{
    offset_s = tracked(offset_s, time_s, timing_doubt, timing_variance);
    cfo_hz = tracked(cfo_hz, time_s, frequency_doubt, cfo_variance);
}

void SlotClock::renumber(SlotCount frames)
{
    const double seconds = frame_s * static_cast<double>(frames);
    offset_s.shift(-seconds);
    offset_s.renumber(seconds);
    cfo_hz.renumber(seconds);
}

bool SlotClock::is_over_by(std::int64_t index, SlotCount slot) const
{
    return end(slot) - slack(*timing) <= index;
}

bool SlotClock::holds(const SampleStore& store, SlotCount slot) const
{
    return start(slot) + slack(*timing) >= store.begin() && is_over_by(store.end(), slot);
}

double SlotClock::turns_per_sample(SlotCount slot) const
{
    return cfo_hz.at(time_s(static_cast<double>(slot))) / timing->sample_rate();
}

} // namespace gr::pucch
