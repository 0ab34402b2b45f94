// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/streams.h"
#include "receiver/model/grids.h"

#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! The base of the blocks that take a grid stream from each antenna, a whole slot at a
//! time.
class SlotReader : virtual public gr::sync_block
{
public:
    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override;

protected:
    SlotReader(const Carrier& carrier, int n_rx, SlotCount first_slot);

    //! Asked at the start of each slot. One that is not wanted is not even copied.
    virtual bool wants_slot() { return true; }
    virtual void read_slot(const SlotGrids& grids, SlotCount slot) = 0;

private:
    SlotCursor d_cursor;
    SlotGrids d_layout;
    std::vector<gr_complex> d_grids;
    bool d_is_wanted = false;
};

} // namespace gr::pucch
