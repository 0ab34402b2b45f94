// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/carrier.h>

#include <optional>

namespace gr::pucch {

//! Grid in, samples out, with a `slot` tag on each slot's first sample.
class PUCCH_API ofdm_modulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_modulator>;

    //! \param first_slot numbers the slots until a `slot` tag does
    static sptr make(const Carrier& carrier,
                     std::optional<double> sample_rate = std::nullopt,
                     SlotCount first_slot = 0);

    //! Scales the samples. A symbol that would still exceed `peak` is scaled down, not
    //! clipped.
    virtual void set_gain(double gain, std::optional<double> peak = std::nullopt) = 0;
};

} // namespace gr::pucch
