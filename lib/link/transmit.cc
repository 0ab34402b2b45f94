// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/transmit.h"
#include "link/mapping.h"
#include <gnuradio/pucch/modulate.h>

namespace gr::pucch {

std::vector<Complex> modulation_values(const Transmission& transmission)
{
    const Coding& coding = *transmission.coding;
    auto values =
        to_values(coding, *transmission.plan, encode(coding, transmission.uci_bits));
    for (Complex& value : values) {
        value *= transmission.amplitude;
    }
    return values;
}

void add_data(const PlanSymbol& symbol,
              const std::vector<Complex>& values,
              gr_complex* row)
{
    std::vector<Complex> elements(symbol.n_subcarriers());
    spread(symbol, values.data(), elements.data());
    row += symbol.first_subcarrier();
    for (const Complex element : elements) {
        *row++ += gr_complex(element);
    }
}

void add_dmrs(const PlanSymbol& symbol, double amplitude, gr_complex* row)
{
    if (symbol.has_fixed_dmrs()) {
        row += symbol.first_subcarrier();
        for (const Complex element : symbol.sequence) {
            *row++ += gr_complex(amplitude * element);
        }
    }
}

void add_transmission(const Transmission& transmission,
                      int n_subcarriers,
                      gr_complex* grid)
{
    const std::vector<Complex> values = modulation_values(transmission);
    for (const PlanSymbol& symbol : transmission.plan->symbols) {
        gr_complex* row = grid + std::ptrdiff_t{ symbol.symbol } * n_subcarriers;
        add_data(symbol, values, row);
        add_dmrs(symbol, transmission.amplitude, row);
    }
}

Grid modulate(const Carrier& carrier,
              const Resource& resource,
              SlotCount slot,
              const Uci& uci)
{
    validate(carrier, resource);
    validate(uci);
    require_slot(slot);
    Grid grid(std::size_t{ 1 } * carrier.symbols_per_slot() * carrier.n_subcarriers());
    if (uci.size().total() > 0) {
        if (const auto sent =
                Link(carrier, resource, uci.size()).transmission(uci, slot)) {
            add_transmission(*sent, carrier.n_subcarriers(), grid.data());
        }
    }
    return grid;
}

} // namespace gr::pucch
