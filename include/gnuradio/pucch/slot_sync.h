// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/sync.h>

namespace gr::pucch {

/*!
 * Finds and follows slot timing, slot number and carrier offset, on all antennas
 * together.
 *
 * Whole slots come out, each with a `slot` tag; those that it missed are left out. It
 * reads gaps from `rx_time` tags, and posts a dictionary on port `status` for each frame
 * and change of lock.
 */
class PUCCH_API slot_sync : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<slot_sync>;

    static sptr make(const Carrier& carrier,
                     const std::vector<User>& users,
                     std::optional<double> sample_rate = std::nullopt,
                     int n_rx = 1,
                     const SyncOptions& options = {});

    virtual SyncStatus status() const = 0;
    //! Of `beacon` or `dmrs` sync, once there has been one.
    virtual std::optional<SyncLock> first_lock() const = 0;
    /*!
     * Takes the first_lock() of an earlier pass over the same samples, so that the slots
     * before it come out too. Call it before the flowgraph starts.
     */
    virtual void start_from(const SyncLock& lock) = 0;
    //! The input item at which a slot began, for the last few thousand that came out.
    virtual std::optional<std::int64_t> input_item_of(SlotCount slot) const = 0;
};

} // namespace gr::pucch
