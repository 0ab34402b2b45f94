// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/pucch/channel.h>

namespace gr::pucch {

//! Samples in for each antenna port, and an output for each antenna, aligned with them.
class PUCCH_API fading_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fading_channel>;
    /*!
     * The interferer, the tone, impulses and the other cell need the `carrier`, and an
     * input that begins with slot `first_slot`. The other cell also needs the `users`,
     * whose resources it copies. Each port fades by itself.
     */
    static sptr make(const Channel& channel,
                     double sample_rate,
                     std::uint64_t seed = 0,
                     const std::optional<Carrier>& carrier = std::nullopt,
                     const std::vector<User>& users = {},
                     SlotCount first_slot = 0,
                     int n_ports = 1);

    virtual void set_snr_db(double snr_db) = 0;
    virtual void set_doppler_hz(double doppler_hz) = 0;
    //! With as many antennas as before. New taps or offsets start new fading.
    virtual void set_channel(const Channel& channel) = 0;
    //! The other cell follows from the next slot on.
    virtual void set_users(const std::vector<User>& users) = 0;
};

} // namespace gr::pucch
