// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/user.h>

#include <optional>

namespace gr::pucch {

/*!
 * Samples in, grids out, for each antenna. The stream starts on a slot boundary, and a
 * `slot` tag on the first input marks another.
 */
class PUCCH_API ofdm_demodulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_demodulator>;

    //! \param first_slot numbers the slots until a `slot` tag does
    static sptr make(const Carrier& carrier,
                     std::optional<double> sample_rate = std::nullopt,
                     int n_rx = 1,
                     SlotCount first_slot = 0);

    /*!
     * Saves the FFTs of symbols that neither these users nor those of an earlier call can
     * send on, and gives zeros for them. Any message on port `configure` ends that for
     * good.
     */
    virtual void restrict_to(const std::vector<User>& users) = 0;
    //! As such a message does.
    virtual void lift_restriction() = 0;
};

} // namespace gr::pucch
