// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/synchronizer.h"
#include "config/require.h"

namespace gr::pucch {
namespace {

const double log_tracking_level = std::log(1e-4);
// A beacon can fade for a few frames. Users may simply be silent.
constexpr int beacon_patience = 3;
constexpr int dmrs_patience = 10;
// Another frame number counts once it leads the expected one by this log-likelihood.
constexpr double other_frame_number = 12;
// A search can take longer than its frame lasts. On a radio, after this many in vain,
// only one frame in `idle_stride` is searched, so that waiting does not cause overflows.
constexpr int eager_searches = 5;
constexpr int idle_stride = 4;
constexpr int push_granule = 2048;
constexpr double frame_s = 0.01;

} // namespace

Synchronizer::Synchronizer(const OfdmTiming& timing,
                           const std::vector<User>& users,
                           int n_rx,
                           const SyncOptions& options)
    : d_timing(timing),
      d_options(options),
      d_store(n_rx, options.mode != SyncMode::none),
      d_clock{ &d_timing, Ramp(), Ramp() }
{
    const Carrier& carrier = timing.carrier();
    validate(carrier, users);
    require_slot(options.first_slot);
    require_range("latency_s", options.latency_s.value_or(0), -1.0, 1.0);
    require_range("start_time_s", options.start_time_s, -1e10, 1e10);
    if (options.mode == SyncMode::beacon || options.mode == SyncMode::dmrs) {
        const auto make =
            options.mode == SyncMode::beacon ? beacon_reference : dmrs_reference;
        d_acquisitions.emplace_back(d_timing, make(carrier, users));
    } else if (options.mode == SyncMode::timed && !options.latency_s) {
        for (const auto make : { beacon_reference, dmrs_reference }) {
            try {
                d_acquisitions.emplace_back(d_timing, make(carrier, users));
            } catch (const std::invalid_argument&) {
                if (make == dmrs_reference && d_acquisitions.empty()) {
                    throw;
                }
            }
        }
    }
}

int Synchronizer::room() const
{
    return push_granule - static_cast<int>(d_pushed % push_granule);
}

void Synchronizer::push(const std::vector<const gr_complex*>& antennas, int count)
{
    d_store.push(antennas, count);
    d_pushed += count;
}

void Synchronizer::start_run(std::int64_t index)
{
    const bool is_forward = index >= d_store.end();
    d_status.gaps += d_pushed > 0 ? 1 : 0;
    d_store.restart(index);
    d_has_ended = false;
    d_is_live = true;
    d_window = index;
    if (d_state == State::starting) {
        return;
    }
    d_next = std::max<SlotCount>(d_clock.first_from(index), 0);
    d_confirmed = d_last_found = d_next;
    if (d_state == State::tracking) {
        const int per_frame = d_timing.carrier().slots_per_frame();
        d_frame +=
            std::max<SlotCount>((d_next - d_frame + per_frame - 1) / per_frame, 0) *
            per_frame;
        if (!is_forward) {
            set_state(State::searching);
        }
    }
}

std::optional<Synchronizer::Slot> Synchronizer::next_slot()
{
    // What is decided, and the DC estimate, must not depend on how the input was cut.
    if (room() != push_granule && !d_has_ended && d_options.mode != SyncMode::none) {
        return std::nullopt;
    }
    do {
        const bool is_trusted =
            d_state == State::fixed || d_next < d_confirmed ||
            (d_state == State::tracking && d_misses == 0 && d_options.low_latency);
        if (d_state != State::searching && is_trusted && d_clock.holds(d_store, d_next) &&
            has(d_clock.end(d_next))) {
            if (d_state != State::fixed) {
                const SlotCount oldest =
                    std::min(d_next, d_frame - d_timing.carrier().slots_per_frame());
                d_store.forget_before(d_clock.start(oldest) - d_timing.slot_length(0));
            }
            ++d_status.slots;
            const SlotCount slot = d_next++;
            return Slot{ slot, d_clock.start(slot), d_timing.slot_length(slot) };
        }
    } while (step());
    return std::nullopt;
}

void Synchronizer::cut(const Slot& slot, std::size_t antenna, gr_complex* out) const
{
    d_store.cut(slot.first_sample,
                slot.length,
                d_clock.turns_per_sample(slot.count),
                antenna,
                out);
}

bool Synchronizer::step()
{
    switch (d_state) {
    case State::starting:
        if (d_pushed > 0) {
            start();
        }
        return d_pushed > 0;
    case State::searching:
        return search();
    case State::tracking:
        return track();
    case State::draining:
        d_window = std::max(d_clock.start(d_frame - d_timing.carrier().slots_per_frame()),
                            d_store.begin());
        set_state(State::searching);
        return true;
    default: // Slot 0 may still be far ahead
        d_store.forget_before(d_clock.start(d_next));
        return false;
    }
}

void Synchronizer::start()
{
    const double latency_s = d_options.latency_s.value_or(0);
    d_window = d_store.begin();
    if (!d_acquisitions.empty()) {
        set_state(State::searching);
    } else if (d_options.mode == SyncMode::timed) {
        fix_clock(d_options.start_time_s + latency_s);
    } else {
        const std::int64_t samples =
            d_store.begin() - d_timing.start(d_options.first_slot);
        fix_clock(static_cast<double>(samples) / d_timing.sample_rate() + latency_s);
        d_next = std::max(d_next, d_options.first_slot);
    }
}

void Synchronizer::fix_clock(double offset_s)
{
    d_clock = { &d_timing, Ramp(offset_s), Ramp() };
    d_next = std::max<SlotCount>(d_clock.first_from(d_window), 0);
    d_status.timing_offset_s =
        d_options.mode == SyncMode::timed ? offset_s - d_options.start_time_s : 0;
    ++d_status.locks;
    set_state(State::fixed);
}

bool Synchronizer::search()
{
    if (!has(d_window + d_acquisitions.front().window_length()) ||
        d_window >= d_store.end()) {
        d_store.forget_before(d_window);
        return false;
    }
    for (Acquisition& acquisition : d_acquisitions) {
        auto found = acquisition.search(d_store, d_window);
        if (found && d_options.mode == SyncMode::timed) {
            const double late_s = found->clock.offset_s.at(0) - d_options.start_time_s;
            fix_clock(d_options.start_time_s + std::remainder(late_s, frame_s));
            return true;
        }
        if (found) {
            adopt(*found);
            d_clock = found->clock;
            d_next = std::max<SlotCount>(d_clock.first_from(d_window), 0);
            ++d_status.locks;
            set_state(State::tracking);
            confirm(found->slot);
            return true;
        }
    }
    const int frames = ++d_misses > eager_searches && d_is_live ? idle_stride : 1;
    d_window += frames * d_timing.start(d_timing.carrier().slots_per_frame());
    return true;
}

// Keeps the count of slots going: a beacon's frame number wraps, and DMRS has none, in
// which case the fewest samples are taken to be lost.
void Synchronizer::adopt(Acquisition::Found& found) const
{
    const int per_frame = d_timing.carrier().slots_per_frame();
    const bool uses_beacon = d_acquisitions.front().uses_beacon();
    SlotCount frames = uses_beacon ? 0 : -(found.slot / per_frame);
    if (d_status.locks > 0) {
        const SlotCount behind = d_clock.first_from(found.clock.start(found.slot) -
                                                    d_timing.slot_length(0) / 2) -
                                 found.slot;
        const double in_frames = static_cast<double>(behind) / per_frame;
        frames = uses_beacon ? Beacon::frame_numbers *
                                   std::llround(in_frames / Beacon::frame_numbers)
                             : std::llround(std::ceil(in_frames));
        frames = std::max<SlotCount>(frames, uses_beacon ? 0 : -(found.slot / per_frame));
    } else if (!uses_beacon && d_options.start_time_s > 0) {
        const double offset_s = found.clock.offset_s.at(0) - d_options.start_time_s;
        frames = std::llround(offset_s / frame_s);
        while (found.slot + frames * per_frame < 0) { // Its frame began before slot 0
            ++found.slot;
        }
    }
    found.clock.renumber(frames);
    found.slot += frames * per_frame;
}

bool Synchronizer::confirms(const Reading& reading) const
{
    if (reading.is_empty() || reading.log_p_value() > log_tracking_level ||
        !reading.is_aligned()) {
        return false;
    }
    const auto& numbers = reading.frame_numbers;
    const SlotCount expected =
        d_frame / d_timing.carrier().slots_per_frame() % Beacon::frame_numbers;
    // The expected number scores no higher than the last of a list that lacks it.
    const auto place =
        std::find_if(numbers.begin(), numbers.end(), [&](const auto& entry) {
            return entry.message == expected;
        });
    return numbers.empty() ||
           numbers.front().score -
                   (place == numbers.end() ? numbers.back() : *place).score <
               other_frame_number;
}

bool Synchronizer::track()
{
    Acquisition& acquisition = d_acquisitions.front();
    const int per_frame = d_timing.carrier().slots_per_frame();
    const bool uses_beacon = acquisition.uses_beacon();
    if (!has(d_clock.end(uses_beacon ? d_frame : d_frame + per_frame - 1))) {
        return false;
    }
    if (!d_clock.holds(d_store, d_frame) && d_has_ended) { // Nothing more can be learnt
        const SlotCount end = d_misses == 0 ? d_frame : d_last_found;
        return std::exchange(d_confirmed, std::max(d_confirmed, end)) < end;
    }
    const Reading reading = acquisition.read(d_store, d_clock, d_frame);
    if (confirms(reading)) {
        const double time_s = d_clock.time_s(reading.slot());
        d_clock.offset_s.update(time_s, reading.timing_error_s());
        d_clock.cfo_hz.update(time_s, reading.frequency_error_hz());
        confirm(d_frame);
        return true;
    }
    // Lost samples bring the beacon forward, to anywhere after the last one.
    const std::int64_t window = std::max(
        d_clock.start(uses_beacon ? d_frame - per_frame + 1 : d_frame), d_store.begin());
    if (!has(window + acquisition.window_length())) {
        return false;
    }
    recover(window);
    return true;
}

void Synchronizer::recover(std::int64_t window)
{
    Acquisition& acquisition = d_acquisitions.front();
    const int per_frame = d_timing.carrier().slots_per_frame();
    auto found = acquisition.search(d_store, window, d_status.cfo_hz);
    if (!found) {
        d_frame += per_frame;
        ++d_revision;
        if (++d_misses >= (acquisition.uses_beacon() ? beacon_patience : dmrs_patience)) {
            d_confirmed = d_last_found;
            set_state(State::draining);
        }
        return;
    }
    adopt(*found);
    const double moved =
        found->clock.position(found->slot) - d_clock.position(found->slot);
    if (std::abs(moved) > d_timing.shortest_prefix() / 4.0) {
        // Where in the DMRS frame the samples were lost is not known.
        d_next = acquisition.uses_beacon() ? found->slot : found->slot + per_frame;
        ++d_status.locks;
    }
    d_clock = found->clock;
    confirm(found->slot);
}

void Synchronizer::confirm(SlotCount frame)
{
    d_confirmed = frame;
    d_frame = d_last_found = frame + d_timing.carrier().slots_per_frame();
    d_misses = 0;
    // A new estimate may put the oldest slot a little before the oldest sample.
    d_next = std::max(d_next, d_clock.first_from(d_store.begin()));
    const double time_s = d_clock.time_s(static_cast<double>(frame));
    d_status.timing_offset_s = std::remainder(d_clock.offset_s.at(time_s), frame_s);
    d_status.cfo_hz = d_clock.cfo_hz.at(time_s);
    d_status.clock_ppm = 1e6 * d_clock.offset_s.rate();
    ++d_revision;
}

void Synchronizer::set_state(State state)
{
    d_state = state;
    d_misses = 0;
    d_status.locked = state == State::tracking || state == State::fixed;
    ++d_revision;
}

} // namespace gr::pucch
