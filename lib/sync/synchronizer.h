// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/acquisition.h"
#include <gnuradio/pucch/sync.h>

namespace gr::pucch {

/*!
 * Turns a stream of samples into whole slots, free of frequency and DC offset.
 *
 * Samples may be lost without notice, and a slot cut at the old timing can decode to
 * wrong bits. So slots wait until the next frame's reference confirms the timing. If it
 * is found elsewhere instead, they are dropped. If it is not found at all, as in a fade,
 * the clock runs on for a few frames. Once the users have shown that they pause, a frame
 * without DMRS is only a quiet one, and the clock runs on for as long as nothing speaks
 * against it.
 */
class Synchronizer
{
public:
    Synchronizer(const OfdmTiming& timing,
                 const std::vector<User>& users,
                 int n_rx,
                 const SyncOptions& options);
    Synchronizer(const Synchronizer&) = delete;
    Synchronizer& operator=(const Synchronizer&) = delete;

    //! Starts with the lock that an earlier pass over the same samples found.
    void start_from(const SyncLock& lock);
    const std::optional<SyncLock>& first_lock() const { return d_first_lock; }

    //! The index in time of the next sample.
    std::int64_t next_index() const { return d_store.end(); }
    //! How many samples push() should take at most. Equal cuts make the output
    //! repeatable.
    int room() const;
    //! Call only when next_slot() has nothing.
    void push(const std::vector<const gr_complex*>& antennas, int count);

    //! No more samples follow these. Call next_slot() until it has nothing.
    void end_run() { d_has_ended = true; }
    //! After that, or at the start: the next sample has this index. It marks the stream
    //! as live.
    void start_run(std::int64_t index);

    struct Slot {
        SlotCount count;
        std::int64_t first_sample;
        int length;
    };
    //! The next slot, if one is ready.
    std::optional<Slot> next_slot();
    //! Writes that slot's samples. Call it before anything that is not const.
    void cut(const Slot& slot, std::size_t antenna, gr_complex* out) const;

    const SyncStatus& status() const { return d_status; }
    //! Counts the frames read and the changes of lock.
    std::int64_t revision() const { return d_revision; }

private:
    enum class State { starting, searching, tracking, fixed, draining };

    bool has(std::int64_t end) const { return d_has_ended || d_store.end() >= end; }
    bool step();
    void start();
    void resume(const SyncLock& lock);
    SlotCount first_in_store() const;
    void lock(Acquisition::Found found);
    void miss();
    bool search();
    bool track();
    void recover(std::int64_t window);
    void adopt(Acquisition::Found& found) const;
    void fix_clock(double offset_s);
    void confirm(SlotCount frame);
    void set_state(State state);

    OfdmTiming d_timing;
    SyncOptions d_options;
    SampleStore d_store;
    std::vector<std::unique_ptr<Acquisition>>
        d_acquisitions; // Calibration tries more than one
    State d_state = State::starting;
    SlotClock d_clock;
    SyncStatus d_status;
    std::int64_t d_revision = 0;
    bool d_has_ended = false;
    bool d_is_live = false;
    std::int64_t d_pushed = 0;
    std::int64_t d_origin = 0; // The index of the very first sample
    std::optional<SyncLock> d_first_lock;
    bool d_has_clock = false; // That still fits the samples' indices
    bool d_is_sparse = false;

    std::int64_t d_window = 0;        // Searching: where to look next
    int d_misses = 0;                 // Searches or frames in a row without the reference
    std::int64_t d_vain_searches = 0; // Since the timing last moved
    SlotCount d_frame = 0; // Tracking: the first slot of the frame to read next
    SlotCount d_next = 0;  // The slot to pass on next
    std::optional<SlotCount> d_after_last; // The slot after the last that was passed on
    SlotCount d_confirmed = 0;             // Slots before this may be passed on
    SlotCount d_last_found = 0; // The end of the last frame that had the reference
};

} // namespace gr::pucch
