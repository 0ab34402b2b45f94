// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/api.h>

#include <functional>
#include <optional>

namespace gr::pucch {

/*!
 * Tells a USRP Sink when to send, with `tx_time`, `tx_sob` and `tx_eob` tags.
 *
 * A radio cannot start a burst right after another, so a burst runs on for as long as
 * there is a signal. With `bursts`, it ends where a subframe is silent. Otherwise it
 * never does.
 *
 * Connect the sink's port `async_msgs` to this block's. After a late burst or an
 * underflow it then leaves out whole frames until it is ahead of the radio again. Every
 * sample that is sent keeps its time.
 */
class PUCCH_API burst_tagger : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_tagger>;

    /*!
     * \param start_time_s the device time of the first sample. Without it, the block asks
     * its clock once the flowgraph runs, or else waits for set_start_time()
     * \param n_ports streams that go out together. The first has the tags
     */
    static sptr make(double sample_rate,
                     std::optional<double> start_time_s,
                     bool bursts = true,
                     int n_ports = 1);

    //! For a start time that is known only once the flowgraph has started.
    virtual void set_start_time(double start_time_s) = 0;
    //! Makes a block without a start time wait for one, even though it has a clock.
    virtual void hold() = 0;
    virtual std::optional<double> start_time() const = 0;

    /*!
     * Lets the block read the device's time, on its own thread and about once a frame. It
     * then leaves out frames that would be late from the start, recovers at the first
     * try, and does not run far ahead of a radio that discards. Set it before the
     * flowgraph starts.
     */
    virtual void set_clock(std::function<double()> device_time_s) = 0;

    //! The frames that were left out.
    virtual std::int64_t frames_dropped() const = 0;
};

} // namespace gr::pucch
