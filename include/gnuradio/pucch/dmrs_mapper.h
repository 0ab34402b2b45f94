// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/carrier.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! Adds the reference signals of each `plan` tag to the grid.
class PUCCH_API dmrs_mapper : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<dmrs_mapper>;
    //! Each antenna port needs a block of its own.
    static sptr make(const Carrier& carrier, int port = 0);
};

} // namespace gr::pucch
