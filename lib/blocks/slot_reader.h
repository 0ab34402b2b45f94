// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/streams.h"
#include "receiver/model/grids.h"

#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! The base of the blocks that take a grid stream from each antenna, a whole slot at a
//! time. They read it in the stream's own buffer, so only the PRBs in use are ever
//! fetched.
class SlotReader : virtual public gr::sync_block
{
public:
    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override;

protected:
    SlotReader(const Carrier& carrier, int n_rx, SlotCount first_slot);

    //! Asked for each slot.
    virtual bool wants_slot() { return true; }
    virtual void read_slot(const SlotGrids& grids, SlotCount slot) = 0;

private:
    SlotCursor d_cursor;
    std::vector<const gr_complex*> d_antennas;
    SlotGrids d_grids;
};

} // namespace gr::pucch
