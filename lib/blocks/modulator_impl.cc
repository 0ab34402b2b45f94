// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/grid_writer.h"
#include "link/transmit.h"
#include <gnuradio/pucch/modulator.h>

namespace gr::pucch {

class modulator_impl : public modulator, public GridWriter
{
public:
    explicit modulator_impl(const Carrier& carrier)
        : gr::sync_block("modulator", grid_streams(carrier), grid_streams(carrier)),
          GridWriter(carrier)
    {
    }

private:
    void begin_slot() override
    {
        d_values.resize(transmissions().size());
        std::transform(transmissions().begin(),
                       transmissions().end(),
                       d_values.begin(),
                       modulation_values);
    }

    void write(std::size_t index, const PlanSymbol& symbol, gr_complex* row) override
    {
        add_data(symbol, d_values[index], row);
    }

    std::vector<std::vector<Complex>> d_values;
};

modulator::sptr modulator::make(const Carrier& carrier)
{
    return gnuradio::make_block_sptr<modulator_impl>(carrier);
}

} // namespace gr::pucch
