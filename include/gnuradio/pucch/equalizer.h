// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

/*!
 * A grid from each antenna in; on port `points`, PDUs of one user's modulation values,
 * equalised from its DMRS, for a constellation sink. NR format 0 has no DMRS, and gives
 * none.
 */
class PUCCH_API equalizer : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<equalizer>;

    //! After each PDU of `n_points`, slots pass unread until `interval_s` has gone by
    //! since the last.
    static sptr make(const Carrier& carrier,
                     const User& user,
                     int n_rx = 1,
                     int n_points = 200,
                     double interval_s = 0.1);

    //! \throws std::invalid_argument, and then changes nothing
    virtual void set_user(const User& user) = 0;
};

} // namespace gr::pucch
