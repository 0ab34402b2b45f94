// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/acquisition.h"

namespace gr::pucch {
namespace {

// A search tries some million places, so noise has to pass far more rarely than that.
const double log_acquisition_level = std::log(1e-11);
// The frame number has to lead the next by this log-likelihood.
constexpr double clear_frame_number = 4;
constexpr int refinements = 3;
// Offsets this close, in spacings, are not aliases of each other.
constexpr double same_cfo = 0.03;

// Free-running clocks are within about 20 ppm. Fading moves the mean delay and the mean
// Doppler shift from frame to frame, which is not to be followed.
constexpr Ramp::Doubt timing_doubt = { 0.3e-6, 20e-6, 0.1e-6, 0.5e-6, 0.1e-6 };
constexpr Ramp::Doubt frequency_doubt = { 200, 300, 30, 200, 30 };

} // namespace

Acquisition::Acquisition(const OfdmTiming& timing, const Reference& reference)
    : d_timing(&timing),
      d_beacon_slot(reference.beacon ? std::optional(reference.beacon->place().slot)
                                     : std::nullopt),
      d_max_cfo_hz(reference.max_cfo_hz),
      d_search(timing, reference),
      d_meter(timing, reference)
{
}

int Acquisition::window_length() const
{
    return d_search.frame_length() + 2 * d_timing->slot_length(0);
}

Reading
Acquisition::read(const SampleStore& store, const SlotClock& clock, SlotCount first)
{
    Reading reading;
    const int n_slots = d_timing->carrier().slots_per_frame();
    for (SlotCount slot = first; slot < first + n_slots; ++slot) {
        if (d_meter.has_pilots(slot) && clock.holds(store, slot)) {
            store.cut(clock.start(slot),
                      d_timing->slot_length(slot),
                      clock.turns_per_sample(slot),
                      d_samples);
            const double early =
                clock.position(slot) - static_cast<double>(clock.start(slot));
            d_meter.read(d_samples, slot, early / d_timing->sample_rate(), reading);
        }
    }
    return reading;
}

// The frame that starts in the window is numbered 1 for now, so that no slot is negative.
std::vector<Acquisition::Found> Acquisition::coarse_search(const SampleStore& store,
                                                           std::int64_t window,
                                                           double max_cfo_hz)
{
    store.cut(window, d_search.frame_length(), 0, d_samples);
    for (auto& samples : d_samples) {
        std::replace_if(
            samples.begin(),
            samples.end(),
            [](gr_complex x) {
                return !std::isfinite(x.real()) || !std::isfinite(x.imag());
            },
            0);
    }
    std::vector<Found> candidates;
    for (const auto& peak : d_search.search(d_samples, max_cfo_hz)) {
        const double start_s =
            (static_cast<double>(window) + peak.frame_start) / d_timing->sample_rate();
        SlotClock clock{ d_timing, Ramp(start_s), Ramp(peak.cfo_hz) };
        clock.renumber(1);
        SlotCount slot = clock.first_from(window);
        while (d_beacon_slot &&
               d_timing->carrier().slot_in_frame(slot) != *d_beacon_slot) {
            ++slot;
        }
        candidates.push_back({ clock, slot });
    }
    return candidates;
}

// Gauss-Newton steps. The reading is empty if they run away.
Reading Acquisition::refine(const SampleStore& store, Found& found)
{
    const double scs_hz = d_timing->carrier().scs_hz();
    Reading reading = read(store, found.clock, found.slot);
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

std::optional<Acquisition::Match>
Acquisition::best_match(const SampleStore& store, std::int64_t window, double max_cfo_hz)
{
    std::vector<Found> candidates = coarse_search(store, window, max_cfo_hz);
    // A beacon that the window cuts in two gives a poor frequency. The next window has it
    // whole.
    if (d_beacon_slot && !candidates.empty() &&
        candidates[0].clock.end(candidates[0].slot) > window + d_search.frame_length()) {
        candidates =
            coarse_search(store, window + 3 * d_timing->slot_length(0) / 2, max_cfo_hz);
    }
    std::optional<Match> best;
    for (Found& candidate : candidates) {
        Reading own = refine(store, candidate);
        if (!own.is_empty() &&
            (!best || own.matched_share() > best->reading.matched_share())) {
            best = { candidate, std::move(own) };
        }
    }
    const bool is_convincing = best &&
                               best->reading.log_p_value() <= log_acquisition_level &&
                               best->reading.is_aligned();
    return is_convincing ? best : std::nullopt;
}

std::optional<Acquisition::Found> Acquisition::search(const SampleStore& store,
                                                      std::int64_t window,
                                                      std::optional<double> known_cfo_hz)
{
    std::optional<Match> match = best_match(store, window, d_max_cfo_hz);
    if (!match) {
        return std::nullopt;
    }
    const double scs_hz = d_timing->carrier().scs_hz();
    const double cfo_hz = match->found.clock.cfo_hz.at(0);
    // A carrier beyond the range of DMRS has aliases within it: spaced symbols repeat in
    // frequency, and a sequence that is moved by a subcarrier looks like one that is
    // late.
    if (d_max_cfo_hz < widest_cfo_hz &&
        std::abs(cfo_hz - known_cfo_hz.value_or(HUGE_VAL)) > same_cfo * scs_hz) {
        auto wider = best_match(store, window, widest_cfo_hz);
        if (wider && wider->reading.matched_share() > match->reading.matched_share()) {
            match = std::move(wider);
        }
    }
    auto& [found, reading] = *match;
    const double time_s = found.clock.time_s(reading.slot());
    found.clock.offset_s = Ramp(found.clock.offset_s.at(time_s), time_s, timing_doubt);
    found.clock.cfo_hz = Ramp(found.clock.cfo_hz.at(time_s), time_s, frequency_doubt);
    if (d_beacon_slot) {
        const auto& numbers = reading.frame_numbers;
        if (numbers.empty() || numbers[0].score - numbers[1].score < clear_frame_number) {
            return std::nullopt;
        }
        const int per_frame = d_timing->carrier().slots_per_frame();
        const SlotCount frames = numbers[0].message - found.slot / per_frame;
        found.clock.renumber(frames);
        found.slot += frames * per_frame;
    }
    return found;
}

} // namespace gr::pucch
