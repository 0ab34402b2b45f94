// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/api.h>

namespace gr::pucch {

/*!
 * Tells a USRP Sink when to send, with `tx_time`, `tx_sob` and `tx_eob` tags.
 *
 * With `bursts`, each frame is timed anew, so one late burst costs no more than itself,
 * and silent subframes are not sent. Otherwise the stream is one burst.
 */
class PUCCH_API burst_tagger : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_tagger>;

    //! \param start_time_s the device time of the first sample
    static sptr make(double sample_rate, double start_time_s, bool bursts = true);

    //! For a start time that is known only just before the flowgraph starts.
    virtual void set_start_time(double start_time_s) = 0;
};

} // namespace gr::pucch
