// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/phase.h"
#include <gnuradio/pucch/plan.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace gr::pucch {
namespace {

// Covers have unit magnitude, so their angle says it all.
std::string describe(Complex weight)
{
    const long degrees = (std::lround(std::arg(weight) * 180 / pi) + 360) % 360;
    switch (degrees) {
    case 0:
        return "+1";
    case 90:
        return "+j";
    case 180:
        return "-1";
    case 270:
        return "-j";
    default:
        return fmt::format("{} deg", degrees);
    }
}

std::string describe_cover(const PlanSymbol& symbol)
{
    if (symbol.block_cover.size() < 2) {
        return describe(symbol.cover);
    }
    std::vector<std::string> weights;
    for (const Complex weight : symbol.block_cover) {
        weights.push_back(describe(weight));
    }
    return fmt::format("[{}]", fmt::join(weights, " "));
}

} // namespace

std::string to_string(SymbolKind kind)
{
    if (kind == SymbolKind::data_and_dmrs) {
        return "data+dmrs";
    }
    return kind == SymbolKind::data ? "data" : "dmrs";
}

std::string to_string(const Plan& plan)
{
    if (plan.symbols.empty()) {
        return "nothing is sent in this slot";
    }
    std::string table = "symbol  hop     prb  kind       group  number  shift  cover";
    int port = 0;
    for (const PlanSymbol& symbol : plan.symbols) {
        const auto if_sequence = [&](int value) {
            return symbol.group ? std::to_string(value) : "-";
        };
        if (std::exchange(port, symbol.port) != symbol.port) {
            table += fmt::format("\nport {}:", port);
        }
        std::string prbs = std::to_string(symbol.start_prb);
        if (symbol.n_prb > 1) {
            prbs += fmt::format("-{}", symbol.start_prb + symbol.n_prb - 1);
        }
        table += fmt::format("\n{:>6}  {:>3} {:>7}  {:<9}  {:>5}  {:>6}  {:>5}  {}",
                             symbol.symbol,
                             symbol.hop,
                             prbs,
                             to_string(symbol.kind),
                             if_sequence(symbol.group.value_or(0)),
                             if_sequence(symbol.number),
                             if_sequence(symbol.cyclic_shift),
                             describe_cover(symbol));
    }
    return table;
}

} // namespace gr::pucch
