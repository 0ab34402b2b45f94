// SPDX-License-Identifier: GPL-3.0-or-later
#include "lte/selection.h"

#include <algorithm>
#include <array>

namespace gr::pucch::lte {
namespace {

// For each SelectionTable and number of bits: the channel, b(0) and b(1) of each pattern,
// from all NACKs up, with HARQ-ACK(0) as the highest bit.
// clang-format off
constexpr std::array<std::array<const char*, 3>, 3> tables = { {
    { "000 100 011 111",
      "200 211 001 101 010 110 011 111",
      "000 300 310 311 001 301 100 101 010 210 200 201 011 211 110 111" },
    { "110 100 001 111",
      "010 200 100 210 001 011 111 211",
      "311 300 200 301 101 310 210 301 011 001 201 301 110 110 110 111" },
    { "000 101 011 110",
      "000 200 101 201 011 210 110 211",
      "000 300 200 301 101 310 201 100 011 001 210 311 110 010 211 111" },
} };
// clang-format on

SelectionTable table_of(const Carrier& carrier, const Resource& resource)
{
    return resource.selection_table.value_or(carrier.is_tdd() ? SelectionTable::tdd
                                                              : SelectionTable::fdd);
}

} // namespace

Selection
select_channel(const Carrier& carrier, const Resource& resource, const Bits& harq_ack)
{
    std::ptrdiff_t pattern = 0;
    for (const int bit : harq_ack) {
        pattern = 2 * pattern + bit;
    }
    const char* entry =
        tables.at(static_cast<int>(table_of(carrier, resource))).at(harq_ack.size() - 2) +
        4 * pattern;
    const int channel = entry[0] - '0';
    Selection chosen{ resource, { entry[1] == '1', entry[2] == '1' } };
    chosen.resource.n_pucch =
        channel == 0 ? resource.n_pucch : resource.more_n_pucch.at(channel - 1);
    chosen.resource.more_n_pucch.clear();
    chosen.resource.selection_table.reset();
    if (resource.n_ports() > 1) {
        chosen.resource.n_pucch_port1 = { resource.n_pucch_port1.at(channel) };
    }
    return chosen;
}

// In FDD each cell has a bit. Of three, the first two are taken to be the primary cell's.
Bits beside_sr(const Carrier& carrier, const Resource& resource, const Bits& harq_ack)
{
    if (table_of(carrier, resource) != SelectionTable::fdd) {
        return as_count(
            static_cast<int>(std::count(harq_ack.begin(), harq_ack.end(), 1)));
    }
    const auto second = harq_ack.begin() + (harq_ack.size() > 2 ? 2 : 1);
    return { *std::min_element(harq_ack.begin(), second),
             *std::min_element(second, harq_ack.end()) };
}

} // namespace gr::pucch::lte
