// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/synchronizer.h"
#include "config/require.h"
#include "sync/beacon_acquisition.h"
#include "sync/dmrs_acquisition.h"

namespace gr::pucch {
namespace {

// Frames without a signal until the lock is lost. A beacon can fade for a few.
constexpr int beacon_patience = 3;
constexpr int dmrs_patience = 10;
// Users who pause before they have sent in this many frames are known to be sparse.
constexpr int steady_frames = 4;
// Frames that are kept while it is not clear where their slots lie.
constexpr int held_frames = 8;
// A search can take longer than its frame lasts. On a radio, after this many in vain,
// only one frame in `idle_stride` is searched, so that waiting does not cause overflows.
// No period of the standards is a multiple of that many frames.
constexpr int eager_searches = 5;
constexpr int idle_stride = 3;
constexpr int push_granule = 2048;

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
    const bool measures_latency = options.mode == SyncMode::timed && !options.latency_s;
    const auto add = [&](SyncMode mode, const auto& make) {
        try {
            if (options.mode == mode || measures_latency) {
                d_acquisitions.push_back(make());
            }
        } catch (const std::invalid_argument&) { // For the latency, either will do
            if (!measures_latency || (mode == SyncMode::dmrs && d_acquisitions.empty())) {
                throw;
            }
        }
    };
    add(SyncMode::beacon,
        [&] { return std::make_unique<BeaconAcquisition>(d_timing, users); });
    add(SyncMode::dmrs,
        [&] { return std::make_unique<DmrsAcquisition>(d_timing, users); });
}

void Synchronizer::start_from(const SyncLock& lock)
{
    if (d_state != State::starting ||
        (d_options.mode != SyncMode::beacon && d_options.mode != SyncMode::dmrs)) {
        throw std::invalid_argument(
            "a lock can be given only to beacon or dmrs sync that has not started yet");
    }
    require_slot(lock.slot);
    require_range("time_s", lock.time_s, -1e10, 1e10);
    require_range("cfo_hz", lock.cfo_hz, -1e6, 1e6);
    require_range("clock_ppm", lock.clock_ppm, -1e3, 1e3);
    d_first_lock = lock;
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
    d_next = first_in_store();
    d_confirmed = d_last_found = d_next;
    const int per_frame = d_timing.carrier().slots_per_frame();
    d_frame += std::max<SlotCount>((d_next - d_frame + per_frame - 1) / per_frame, 0) *
               per_frame;
    if (!is_forward) {
        d_has_clock = false;
        for (const auto& acquisition : d_acquisitions) {
            acquisition->restart();
        }
        if (d_state == State::tracking) {
            set_state(State::searching);
        }
    }
}

// An uplink runs ahead of the downlink's slots, on which a recording may have been cut.
// So the very first slot may lack half a symbol.
SlotCount Synchronizer::first_in_store() const
{
    const int lacking = d_store.begin() == d_origin ? d_timing.fft_size() / 2 : 0;
    return std::max<SlotCount>(d_clock.first_from(d_store.begin() - lacking), 0);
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
        if (d_state != State::searching && is_trusted && d_next >= first_in_store() &&
            d_clock.is_over_by(d_store.end(), d_next) && has(d_clock.end(d_next))) {
            if (d_state != State::fixed) {
                const SlotCount oldest =
                    std::min(d_next, d_frame - d_timing.carrier().slots_per_frame());
                d_store.forget_before(d_clock.start(oldest) - d_timing.slot_length(0));
            }
            ++d_status.slots;
            const SlotCount slot = d_next++;
            d_status.slots_dropped +=
                std::max<SlotCount>(slot - d_after_last.value_or(slot), 0);
            d_after_last = d_next;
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
    d_window = d_origin = d_store.begin();
    if (d_first_lock) {
        resume(*d_first_lock);
    } else if (!d_acquisitions.empty()) {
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

// The lock may lie far ahead, and the traffic before it was too sparse or too weak for
// one.
void Synchronizer::resume(const SyncLock& lock)
{
    const double time_s = d_clock.time_s(static_cast<double>(lock.slot));
    const double nominal_s =
        static_cast<double>(d_timing.start(lock.slot)) / d_timing.sample_rate();
    d_clock.offset_s = Ramp(lock.time_s - nominal_s, time_s, {}, 1e-6 * lock.clock_ppm);
    d_clock.cfo_hz = Ramp(lock.cfo_hz);
    d_clock.start_tracking(time_s);
    d_has_clock = d_is_sparse = true;
    ++d_status.locks;
    set_state(State::tracking);

    const int per_frame = d_timing.carrier().slots_per_frame();
    const SlotCount first = d_clock.first_from(d_origin - d_timing.fft_size() / 2);
    if (d_options.mode == SyncMode::dmrs && first < 0) { // It counted from its own frame
        const SlotCount frames = (per_frame - 1 - first) / per_frame;
        d_clock.renumber(frames);
        d_first_lock->slot += frames * per_frame;
    }
    d_next = first_in_store();
    const SlotCount to_beacon =
        d_options.mode == SyncMode::beacon ? (lock.slot - d_next) % per_frame : 0;
    confirm(d_next + to_beacon - per_frame);
}

void Synchronizer::fix_clock(double offset_s)
{
    d_clock = { &d_timing, Ramp(offset_s), Ramp() };
    d_next = first_in_store();
    d_status.timing_offset_s =
        d_options.mode == SyncMode::timed ? offset_s - d_options.start_time_s : 0;
    ++d_status.locks;
    set_state(State::fixed);
}

bool Synchronizer::search()
{
    const std::int64_t frame = d_timing.start(d_timing.carrier().slots_per_frame());
    const bool is_undecided = d_acquisitions.back()->is_undecided();
    d_store.forget_before(d_window - (is_undecided ? held_frames * frame : 0));
    if (!has(d_window + d_acquisitions.back()->window_length()) ||
        d_window >= d_store.end()) {
        return false;
    }
    for (const auto& acquisition : d_acquisitions) {
        if (auto found = acquisition->search(
                d_store, d_window, d_has_clock ? &d_clock : nullptr)) {
            lock(*found);
            return true;
        }
    }
    d_misses = d_acquisitions.back()->is_undecided() ? 0 : d_misses + 1;
    d_window += (d_misses > eager_searches && d_is_live ? idle_stride : 1) * frame;
    return true;
}

void Synchronizer::lock(Acquisition::Found found)
{
    if (d_options.mode == SyncMode::timed) {
        const double late_s = found.clock.offset_s.last() - d_options.start_time_s;
        fix_clock(d_options.start_time_s + std::remainder(late_s, frame_s));
        return;
    }
    d_is_sparse |= found.continues;
    if (!found.continues) {
        adopt(found);
    }
    d_clock = found.clock;
    d_has_clock = true;
    d_next = first_in_store();
    ++d_status.locks;
    set_state(State::tracking);
    confirm(found.slot);
    if (!d_first_lock) {
        d_first_lock = SyncLock{ found.slot,
                                 d_clock.position(found.slot) / d_timing.sample_rate(),
                                 d_status.cfo_hz,
                                 d_status.clock_ppm };
    }
}

// Keeps the count of slots going: a beacon's frame number wraps, and DMRS has none, in
// which case the fewest samples are taken to be lost.
void Synchronizer::adopt(Acquisition::Found& found) const
{
    const int per_frame = d_timing.carrier().slots_per_frame();
    const bool uses_beacon = d_acquisitions.front()->uses_beacon();
    // The oldest slot that is held comes to lie in frame 0.
    const auto oldest = static_cast<double>(
        std::min(found.clock.first_from(d_store.begin()), found.slot));
    SlotCount frames = uses_beacon ? 0 : -std::llround(std::floor(oldest / per_frame));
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

bool Synchronizer::track()
{
    Acquisition& acquisition = *d_acquisitions.front();
    const int per_frame = d_timing.carrier().slots_per_frame();
    const bool uses_beacon = acquisition.uses_beacon();
    if (!has(d_clock.end(uses_beacon ? d_frame : d_frame + per_frame - 1))) {
        return false;
    }
    if (!d_clock.holds(d_store, d_frame) && d_has_ended) { // Nothing more can be learnt
        const SlotCount end = d_misses == 0 ? d_frame : d_last_found;
        return std::exchange(d_confirmed, std::max(d_confirmed, end)) < end;
    }
    if (acquisition.confirm(d_store, d_clock, d_frame)) {
        d_is_sparse |= d_misses > 0;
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
    Acquisition& acquisition = *d_acquisitions.front();
    const int per_frame = d_timing.carrier().slots_per_frame();
    const bool is_idle =
        d_is_live && !acquisition.uses_beacon() && !acquisition.is_undecided() &&
        d_vain_searches > eager_searches && d_frame / per_frame % idle_stride != 0;
    auto found = is_idle ? std::nullopt : acquisition.search(d_store, window, &d_clock);
    d_vain_searches = found && !found->continues ? 0 : d_vain_searches + 1;
    if (!found) {
        miss();
        return;
    }
    if (found->continues) {
        d_is_sparse |= d_misses > 0;
        d_clock = found->clock;
        confirm(d_frame);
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

// The frame did not confirm the clock.
void Synchronizer::miss()
{
    const Acquisition& acquisition = *d_acquisitions.front();
    const int per_frame = d_timing.carrier().slots_per_frame();
    d_is_sparse |=
        d_first_lock && d_frame < d_first_lock->slot + steady_frames * per_frame;
    const bool expects_pauses = acquisition.uses_beacon()
                                    ? d_first_lock && d_frame < d_first_lock->slot
                                    : d_is_sparse;
    if (expects_pauses && !acquisition.is_undecided()) {
        confirm(d_frame);
        return;
    }
    d_frame += per_frame;
    ++d_revision;
    if (++d_misses >= (acquisition.uses_beacon() ? beacon_patience : dmrs_patience)) {
        d_confirmed = d_last_found;
        set_state(State::draining);
    }
}

void Synchronizer::confirm(SlotCount frame)
{
    d_confirmed = frame;
    d_frame = d_last_found = frame + d_timing.carrier().slots_per_frame();
    d_misses = 0;
    // A new estimate may put the oldest slot a little before the oldest sample.
    d_next = std::max(d_next, first_in_store());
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
