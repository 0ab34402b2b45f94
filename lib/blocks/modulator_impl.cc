// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/grid_writer.h"
#include "link/transmit.h"
#include <gnuradio/pucch/modulator.h>

namespace gr::pucch {

class modulator_impl : public modulator, public GridWriter
{
public:
    modulator_impl(const Carrier& carrier, int port)
        : gr::sync_block("modulator", grid_streams(carrier), grid_streams(carrier)),
          GridWriter(carrier, port)
    {
    }

private:
    void begin_slot() override
    {
        d_scratch = d_pool.start();
        d_values.clear();
        for (const Transmission& transmission : transmissions()) {
            d_values.push_back(modulation_values(transmission, d_scratch));
        }
    }

    void write(std::size_t index, const PlanSymbol& symbol, gr_complex* row) override
    {
        add_data(symbol, d_values[index], row, d_scratch);
    }

    ScratchPool d_pool;
    Scratch d_scratch = d_pool.start();
    std::vector<const gr_complex*> d_values; // For each transmission
};

modulator::sptr modulator::make(const Carrier& carrier, int port)
{
    return gnuradio::make_block_sptr<modulator_impl>(carrier, port);
}

} // namespace gr::pucch
