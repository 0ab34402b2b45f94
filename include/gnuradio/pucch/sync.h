// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

enum class SyncMode {
    none,   //!< The stream starts on a slot boundary
    timed,  //!< Slots follow from `rx_time` tags and a fixed latency
    beacon, //!< From the beacon that the transmitter adds to each frame
    dmrs,   //!< From the users' own DMRS
};

//! \throws std::invalid_argument for an unknown name
PUCCH_API SyncMode to_sync_mode(const std::string& name);

struct SyncOptions {
    SyncMode mode = SyncMode::beacon;
    SlotCount first_slot = 0; //!< `none`: the number of the first slot
    //! `timed`: the device time at which slot 0 is sent. Above 0, `dmrs` numbers frames
    //! by it.
    double start_time_s = 0;
    //! `timed` and `none`: how much later slots arrive. Absent, `timed` measures it once.
    std::optional<double> latency_s = 0.0;
    //! Passes slots on before the next frame confirms their timing, up to 20 ms sooner.
    bool low_latency = false;
};

struct SyncStatus {
    bool locked = false;
    //! Where frames start, within half a frame of time 0. In `timed` mode, the latency.
    double timing_offset_s = 0;
    double cfo_hz = 0;
    double clock_ppm =
        0; //!< Positive if the receiver takes more samples a frame than it should
    std::int64_t slots = 0; //!< Passed on
    std::int64_t locks = 0; //!< Times that timing was acquired
    std::int64_t gaps = 0;  //!< In the input, by its `rx_time` tags: a radio's overflows
    SlotCount slots_dropped = 0; //!< Left out between those that were passed on
};

//! Where one slot was found to start, and at what offsets.
struct SyncLock {
    SlotCount slot = 0; //!< With a beacon, one that has it
    double time_s =
        0; //!< From the first sample, or by the `rx_time` tags if there are any
    double cfo_hz = 0;
    double clock_ppm = 0;
};

//! Where the beacon lies in each frame.
struct BeaconPlace {
    int slot = 0;
    int start_symbol = 0;
    int n_symbols = 0;
    int start_prb = 0;
    int n_prb = 0;
};

/*!
 * The middle 6 PRBs of slot 0 if no user has them, or else the largest free place. Both
 * ends need the same users to agree on it. \throws std::invalid_argument if there is no
 * room
 */
PUCCH_API BeaconPlace beacon_place(const Carrier& carrier,
                                   const std::vector<User>& users);

/*!
 * DMRS does not tell one frame from the next. These are the users as a detector behind
 * `dmrs` sync has to expect them: in every frame, even if their period is longer. A phone
 * learns the frame from its periodic reports. \throws std::invalid_argument for
 * repetitions that do not line up with the frame
 */
PUCCH_API std::vector<User> in_every_frame(const Carrier& carrier,
                                           std::vector<User> users);

} // namespace gr::pucch
