// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/resource.h>

namespace gr::pucch {

//! A channel's codes in one slot of an LTE subframe, before the cell's shift hopping.
struct LteChannel {
    int block = 0; //!< m of TS 36.211 5.4.3
    int prb = 0;
    int index = 0; //!< n' of TS 36.211 5.4.1, 5.4.2 and Table 5.5.2.2.1-4
    int cyclic_shift = 0;
    int data_cover = 0; //!< The row of the data symbols' cover table
    int walsh_code = 0; //!< ACK/NACK: which of ++++, +-+-, ++-- and +--+ that row is
    int dmrs_cover = 0; //!< The row of the DMRS symbols' cover table
};

//! `half` is 0 for a subframe's first slot and 1 for its second.
PUCCH_API LteChannel lte_channel(const Carrier& carrier,
                                 const Resource& resource,
                                 int half);

} // namespace gr::pucch
