// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/carrier.h>

namespace gr::pucch {

/*!
 * Changes the sample rate of a carrier, with no delay.
 *
 * GNU Radio's resamplers drop the first samples, hold back the last, and leave tags off
 * by their delay, each of which would shift slots. The ratio is the nearest with up to
 * 4096 phases, which is exact for the rates that radios make.
 */
class PUCCH_API resampler : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<resampler>;

    //! \throws std::invalid_argument if the lower rate leaves the carrier no guard band
    static sptr make(const Carrier& carrier, double rate_in, double rate_out);
};

} // namespace gr::pucch
