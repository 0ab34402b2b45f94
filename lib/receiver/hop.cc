// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/hop.h"
#include "link/mapping.h"

#include <algorithm>

namespace gr::pucch {
namespace {

void describe_elements(Hop& hop)
{
    const Index width = hop.area.n_subcarriers;
    hop.dmrs = Vector::Zero(hop.area.size());
    hop.power.resize(hop.area.size());
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        if (symbol.has_fixed_dmrs()) {
            hop.dmrs.segment(l * width, width) =
                Vector::Map(symbol.sequence.data(), width);
        }
        hop.power.segment(l * width, width) =
            RealVector::Map(data_power(symbol).data(), width);
        hop.constant_modulus &= symbol.mapping != Mapping::precoded;
    }
    hop.power += hop.dmrs.cwiseAbs2();
    hop.n_elements = (hop.power.array() > 0).count();
}

} // namespace

Vector Hop::pattern(const std::vector<Complex>& values) const
{
    Vector elements(area.size());
    for (Index l = 0; l < area.n_symbols; ++l) {
        spread(symbols[l], values.data(), &elements[l * area.n_subcarriers]);
    }
    elements += dmrs;
    return elements;
}

std::vector<Hop> split_into_hops(const Carrier& carrier,
                                 const std::shared_ptr<const Plan>& plan)
{
    std::vector<Hop> hops;
    for (const PlanSymbol& symbol : plan->symbols) {
        if (hops.empty() || hops.back().symbols->hop != symbol.hop) {
            Hop& hop = hops.emplace_back();
            hop.plan = plan;
            hop.symbols = &symbol;
            hop.area = {
                symbol.symbol, 0, symbol.first_subcarrier(), symbol.n_subcarriers()
            };
        }
        ++hops.back().area.n_symbols;
    }
    for (Hop& hop : hops) {
        hop.modes = &channel_modes(carrier, hop.area.n_subcarriers, hop.area.n_symbols);
        describe_elements(hop);
    }
    return hops;
}

Matrix gather(const SlotGrids& grids, const Area& area, const RealVector& power)
{
    Matrix elements(area.size(), grids.n_rx);
    for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
        Index i = 0;
        for (int l = area.first_symbol; l < area.first_symbol + area.n_symbols; ++l) {
            const gr_complex* row =
                grids.elements + grids.position(antenna, l, area.first_subcarrier);
            for (int k = 0; k < area.n_subcarriers; ++k, ++i) {
                elements(i, antenna) = power[i] > 0 ? Complex(row[k]) : 0.0;
            }
        }
    }
    return elements;
}

std::vector<Vector> patterns_of(const Receptions& receptions,
                                const Coding& coding,
                                const std::vector<double>& signs)
{
    std::vector<Vector> patterns;
    std::vector<Complex> values;
    const Plan* plan = nullptr;
    for (const Reception& reception : receptions) {
        if (plan != reception.hop->plan.get()) {
            plan = reception.hop->plan.get();
            values = to_values(coding, *plan, signs);
        }
        patterns.push_back(reception.hop->pattern(values));
    }
    return patterns;
}

} // namespace gr::pucch
