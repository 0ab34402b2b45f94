// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/transmit.h"
#include "kernels/simd.h"
#include "link/mapping.h"
#include "link/route.h"
#include <gnuradio/pucch/modulate.h>

namespace gr::pucch {

namespace {

PUCCH_CLONES void
add_scaled(const gr_complex* elements, int count, float gain, gr_complex* row)
{
    for (int k = 0; k < count; k += quad_size) {
        add_to(row + k, gain * quad_at(elements + k));
    }
}

} // namespace

const gr_complex* modulation_values(const Transmission& transmission, Scratch& scratch)
{
    const Coding& coding = *transmission.coding;
    gr_complex* values = scratch.take<gr_complex>(coding.n_values()).data;
    Scratch rest = scratch;
    const Span<float> signs = encode(coding, transmission.uci_bits.data(), rest);
    for (float& sign : signs) {
        sign *= static_cast<float>(transmission.port_amplitude());
    }
    to_values(coding, *transmission.plan, signs.data, values);
    return values;
}

void add_data(const PlanSymbol& symbol,
              const gr_complex* values,
              gr_complex* row,
              Scratch scratch)
{
    if (symbol.mapping != Mapping::none) {
        const Span<gr_complex> elements =
            scratch.take<gr_complex>(symbol.n_subcarriers());
        spread(symbol, values, elements.data);
        add_scaled(elements.data, elements.size, 1, row + symbol.first_subcarrier());
    }
}

void add_dmrs(const PlanSymbol& symbol, double amplitude, gr_complex* row)
{
    if (symbol.has_fixed_dmrs()) {
        add_scaled(symbol.sequence.data(),
                   symbol.n_subcarriers(),
                   static_cast<float>(amplitude),
                   row + symbol.first_subcarrier());
    }
}

void add_transmission(const Transmission& transmission,
                      int n_subcarriers,
                      gr_complex* grid,
                      Scratch scratch,
                      int port)
{
    const gr_complex* values = modulation_values(transmission, scratch);
    for (const PlanSymbol& symbol : transmission.plan->symbols) {
        gr_complex* row = grid + std::ptrdiff_t{ symbol.symbol } * n_subcarriers;
        if (symbol.port == port) {
            add_data(symbol, values, row, scratch);
            add_dmrs(symbol, transmission.port_amplitude(), row);
        }
    }
}

Grid modulate(const Carrier& carrier,
              const Resource& resource,
              SlotCount slot,
              const Uci& uci,
              int port)
{
    require_port(port);
    validate(carrier, resource);
    validate(uci);
    require_slot(slot);
    Grid grid(std::size_t{ 1 } * carrier.symbols_per_slot() * carrier.n_subcarriers());
    if (uci.size().total() > 0) {
        for (const Transmission& sent :
             Route(carrier, resource, uci.size()).transmissions(uci, slot)) {
            add_transmission(
                sent, carrier.n_subcarriers(), grid.data(), ScratchPool().start(), port);
        }
    }
    return grid;
}

} // namespace gr::pucch
