// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/receiver.h>
#include <gnuradio/pucch/reconfigurable.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! What a detector posts.
struct PduOptions {
    //! The vector holds whole bytes, the most significant bit first, with zeros at the
    //! end.
    bool packed = false;
    //! An occasion in which nothing was detected gets no PDU.
    bool detections_only = false;
};

//! A grid from each antenna in; on port `results`, a PDU for each occasion of a fixed
//! user, and for each PUCCH of a phone.
class PUCCH_API detector : virtual public gr::sync_block, public reconfigurable
{
public:
    using sptr = std::shared_ptr<detector>;
    //! `user` is empty if the air cannot tell whose a PUCCH is.
    using Listener =
        std::function<void(const std::string& user, SlotCount, const Result&)>;

    //! \param first_slot numbers the slots until a `slot` tag does
    static sptr make(const Carrier& carrier,
                     const std::vector<User>& users,
                     int n_rx = 1,
                     const ReceiverOptions& options = {},
                     SlotCount first_slot = 0,
                     const PduOptions& pdus = {});

    /*!
     * Also hands each result to `listener`, on the block's thread. Unlike a message
     * queue, a slow listener holds the flowgraph back. Set it before the flowgraph
     * starts.
     */
    virtual void set_listener(Listener listener) = 0;

    /*!
     * From any thread, which also works out the new thresholds. It takes effect at a slot
     * boundary, and forgets tracked offsets and unfinished repetitions.
     */
    virtual void set_false_alarm(double false_alarm) = 0;

    //! Slots that arrived whole.
    virtual SlotCount slots_processed() const = 0;
    //! Slots that the `slot` tags skipped or cut short.
    virtual SlotCount slots_lost() const = 0;

    //! As Receiver::expect(), from any thread. Port `dci` does the same.
    virtual void expect(const std::string& user,
                        SlotCount slot_count,
                        int n_harq_ack,
                        const Dci& dci = {}) = 0;
};

} // namespace gr::pucch
