// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/beacon_acquisition.h"

namespace gr::pucch {
namespace {

// A search tries some million places in each frame, so other signals have to pass far
// more rarely than that.
const double log_acquisition_level = std::log(1e-13);
const double log_tracking_level = std::log(1e-4);
// At first the frame number has to lead the next by this log-likelihood.
constexpr double clear_frame_number = 4;
// Later, another frame number counts once it leads the expected one by this.
constexpr double other_frame_number = 12;
constexpr int refinements = 3;

// The expected number scores no higher than the last of a list that lacks it.
bool allows(const std::vector<Codebook::Entry>& numbers, SlotCount frame)
{
    const auto place =
        std::find_if(numbers.begin(), numbers.end(), [&](const auto& entry) {
            return entry.message == frame % Beacon::frame_numbers;
        });
    return numbers.empty() ||
           numbers.front().score -
                   (place == numbers.end() ? numbers.back() : *place).score <
               other_frame_number;
}

} // namespace

BeaconAcquisition::BeaconAcquisition(const OfdmTiming& timing,
                                     const std::vector<User>& users)
    : d_timing(&timing),
      d_beacon(timing.carrier(), beacon_place(timing.carrier(), users)),
      d_search(timing, d_beacon.place().slot, known_part(timing.carrier(), d_beacon)),
      d_meter(timing, d_beacon)
{
}

int BeaconAcquisition::window_length() const
{
    return d_search.frame_length() + 2 * d_timing->slot_length(0);
}

BeaconReading
BeaconAcquisition::read(const SampleStore& store, const SlotClock& clock, SlotCount slot)
{
    if (!clock.holds(store, slot)) {
        return {};
    }
    store.cut(clock.start(slot),
              d_timing->slot_length(slot),
              clock.turns_per_sample(slot),
              d_samples);
    const double early = clock.position(slot) - static_cast<double>(clock.start(slot));
    return d_meter.read(d_samples, slot, early / d_timing->sample_rate());
}

// The frame that starts in the window is numbered 1 for now, so that no slot is negative.
std::vector<Acquisition::Found> BeaconAcquisition::coarse_search(const SampleStore& store,
                                                                 std::int64_t window)
{
    store.cut(window, d_search.frame_length(), 0, d_samples);
    std::vector<Found> candidates;
    for (const auto& peak : d_search.search(d_samples)) {
        const double start_s =
            (static_cast<double>(window) + peak.frame_start) / d_timing->sample_rate();
        SlotClock clock{ d_timing, Ramp(start_s), Ramp(peak.cfo_hz) };
        clock.renumber(1);
        SlotCount slot = clock.first_from(window);
        while (d_timing->carrier().slot_in_frame(slot) != d_beacon.place().slot) {
            ++slot;
        }
        candidates.push_back({ clock, slot });
    }
    return candidates;
}

// Gauss-Newton steps. The reading is empty if they run away.
BeaconReading BeaconAcquisition::refine(const SampleStore& store, Found& found)
{
    const double scs_hz = d_timing->carrier().scs_hz();
    BeaconReading reading = read(store, found.clock, found.slot);
    for (int round = 0; round < refinements && !reading.is_empty(); ++round) {
        const double timing_s = reading.timing_error_s().value;
        const double frequency_hz = reading.frequency_error_hz().value;
        if (!(std::abs(timing_s) < 0.1 / scs_hz && std::abs(frequency_hz) < scs_hz)) {
            return {};
        }
        found.clock.offset_s.shift(timing_s);
        found.clock.cfo_hz.shift(frequency_hz);
        reading = read(store, found.clock, found.slot);
    }
    return reading;
}

std::optional<Acquisition::Found> BeaconAcquisition::search(const SampleStore& store,
                                                            std::int64_t window,
                                                            const SlotClock* /*previous*/)
{
    std::vector<Found> candidates = coarse_search(store, window);
    // A beacon that the window cuts in two gives a poor frequency. The next window has it
    // whole.
    if (!candidates.empty() &&
        candidates[0].clock.end(candidates[0].slot) > window + d_search.frame_length()) {
        candidates = coarse_search(store, window + 3 * d_timing->slot_length(0) / 2);
    }
    std::optional<Found> found;
    BeaconReading reading;
    for (Found& candidate : candidates) {
        BeaconReading own = refine(store, candidate);
        if (!own.is_empty() &&
            (!found || own.matched_share() > reading.matched_share())) {
            found = candidate;
            reading = std::move(own);
        }
    }
    const auto& numbers = reading.frame_numbers;
    if (!found || reading.log_p_value() > log_acquisition_level ||
        !reading.is_aligned() || numbers.empty() ||
        numbers[0].score - numbers[1].score < clear_frame_number) {
        return std::nullopt;
    }
    found->clock.start_tracking(found->clock.time_s(static_cast<double>(found->slot)));
    const int per_frame = d_timing->carrier().slots_per_frame();
    const SlotCount frames = numbers[0].message - found->slot / per_frame;
    found->clock.renumber(frames);
    found->slot += frames * per_frame;
    return found;
}

bool BeaconAcquisition::confirm(const SampleStore& store,
                                SlotClock& clock,
                                SlotCount first)
{
    const BeaconReading reading = read(store, clock, first);
    if (reading.is_empty() || reading.log_p_value() > log_tracking_level ||
        !reading.is_aligned() ||
        !allows(reading.frame_numbers, first / d_timing->carrier().slots_per_frame())) {
        return false;
    }
    const double time_s = clock.time_s(static_cast<double>(first));
    clock.offset_s.update(time_s, reading.timing_error_s());
    clock.cfo_hz.update(time_s, reading.frequency_error_hz());
    return true;
}

} // namespace gr::pucch
