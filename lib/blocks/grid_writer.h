// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/streams.h"
#include "blocks/tag_values.h"

#include <gnuradio/sync_block.h>

namespace gr::pucch {

//! A block that copies a grid and adds to it what the `plan` tags ask for.
class GridWriter : virtual public gr::sync_block
{
public:
    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) final;

protected:
    GridWriter(const Carrier& carrier, int port) : d_carrier(carrier), d_port(port)
    {
        require_port(port);
        align_grid_buffers(*this);
    }

    const std::vector<Transmission>& transmissions() const
    {
        return d_plans->transmissions;
    }
    virtual void begin_slot() {}
    //! Adds one symbol of transmission number `index` to its row.
    virtual void write(std::size_t index, const PlanSymbol& symbol, gr_complex* row) = 0;

private:
    void start_slot(const pmt::pmt_t& tag_value);
    void write_row(gr_complex* row);

    Carrier d_carrier;
    int d_port;
    std::shared_ptr<const SlotPlans> d_plans;
    int d_symbol = 0;
    bool d_has_warned = false;
};

} // namespace gr::pucch
