// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! Codes, scrambles, modulates and spreads the UCI of each `plan` tag, and adds it to the
//! grid.
class PUCCH_API modulator : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<modulator>;
    //! Each antenna port needs a block of its own.
    static sptr make(const Carrier& carrier, int port = 0);
};

} // namespace gr::pucch
