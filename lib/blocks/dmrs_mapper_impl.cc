// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/grid_writer.h"
#include "link/transmit.h"
#include <gnuradio/pucch/dmrs_mapper.h>

namespace gr::pucch {

class dmrs_mapper_impl : public dmrs_mapper, public GridWriter
{
public:
    dmrs_mapper_impl(const Carrier& carrier, int port)
        : gr::sync_block("dmrs_mapper", grid_streams(carrier), grid_streams(carrier)),
          GridWriter(carrier, port)
    {
    }

private:
    void write(std::size_t index, const PlanSymbol& symbol, gr_complex* row) override
    {
        add_dmrs(symbol, transmissions()[index].port_amplitude(), row);
    }
};

dmrs_mapper::sptr dmrs_mapper::make(const Carrier& carrier, int port)
{
    return gnuradio::make_block_sptr<dmrs_mapper_impl>(carrier, port);
}

} // namespace gr::pucch
