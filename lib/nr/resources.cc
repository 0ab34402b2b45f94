// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/crc.h"
#include "config/layout.h"
#include "config/require.h"
#include "nr/nr.h"
#include <gnuradio/pucch/nr_resources.h>

#include <cmath>

namespace gr::pucch {
namespace {

struct CommonSet {
    int first_symbol; // Each set runs to the end of the slot
    int prb_offset;
    std::vector<int> shifts;
};

// TS 38.213 Table 9.2.1-1
CommonSet common_set(int index, int n_prb)
{
    const std::vector<int> four = { 0, 3, 6, 9 };
    const std::vector<CommonSet> sets = {
        { 12, 0, { 0, 3 } },    { 12, 0, { 0, 4, 8 } }, { 12, 3, { 0, 4, 8 } },
        { 10, 0, { 0, 6 } },    { 10, 0, four },        { 10, 2, four },
        { 10, 4, four },        { 4, 0, { 0, 6 } },     { 4, 0, four },
        { 4, 2, four },         { 4, 4, four },         { 0, 0, { 0, 6 } },
        { 0, 0, four },         { 0, 2, four },         { 0, 4, four },
        { 0, n_prb / 4, four },
    };
    return sets.at(index);
}

} // namespace

Resource
nr::common_resource(const Carrier& carrier, const Resource& cell, int row, int r_pucch)
{
    const int n_prb = bandwidth_part(carrier, cell).n_prb;
    const CommonSet set = common_set(row, n_prb);
    const int n_shifts = static_cast<int>(set.shifts.size());
    const int low = set.prb_offset + r_pucch % 8 / n_shifts;
    const int high = n_prb - 1 - low;

    Resource resource = cell;
    resource.start_symbol = set.first_symbol;
    resource.n_symbols = 14 - set.first_symbol;
    resource.format = resource.n_symbols == 2 ? Format::f0 : Format::f1;
    resource.start_prb = r_pucch < 8 ? low : high;
    resource.second_hop_prb = r_pucch < 8 ? high : low;
    resource.initial_cyclic_shift = set.shifts[r_pucch % 8 % n_shifts];
    return resource;
}

// TS 38.213 9.2 counts 11 CRC bits even where there are two segments.
bool nr::keeps_code_rate(const Resource& resource, const UciSize& size)
{
    const int part1 = size.total() - size.csi_part2;
    const int part2 = size.csi_part2 > 0 ? std::max(size.csi_part2, 3) : 0;
    const long bits = part1 + uci_crc_length(part1) + part2 + uci_crc_length(part2);
    return !resource.max_code_rate ||
           100 * bits <= capacity(resource) * std::lround(100 * *resource.max_code_rate);
}

int nr::fewest_prbs(Resource resource, const UciSize& size)
{
    const int most = resource.n_prb;
    for (resource.n_prb = 1; resource.n_prb < most && resource.max_code_rate;
         ++resource.n_prb) {
        const bool has_dft_size =
            resource.n_prb % 7 != 0 && resource.n_prb != 11 && resource.n_prb != 13;
        if (keeps_code_rate(resource, size) &&
            (has_dft_size || resource.format == Format::f2)) {
            return resource.n_prb;
        }
    }
    return most;
}

// TS 38.213 9.2.3
Resource nr::narrowest(const Carrier& carrier, Resource resource, const UciSize& size)
{
    if (resource.interlace0) {
        Resource first = resource;
        first.interlace1.reset();
        first = fitted(carrier, first);
        return resource.max_code_rate && keeps_code_rate(first, size) ? first : resource;
    }
    if (resource.format != Format::f4) {
        resource.n_prb = fewest_prbs(resource, size);
    }
    return resource;
}

Resource common_resource(const Carrier& carrier, int pucch_resource_common, int r_pucch)
{
    require_range("pucch_resource_common", pucch_resource_common, 0, 15);
    require_range("r_pucch", r_pucch, 0, 15);
    Resource resource = nr::common_resource(carrier, {}, pucch_resource_common, r_pucch);
    within(
        fmt::format("pucch_resource_common = {} on this carrier", pucch_resource_common),
        [&] { validate(carrier, resource); });
    return resource;
}

int minimum_prb(const Resource& resource, const UciSize& size)
{
    validate(resource);
    validate(size);
    if (resource.format != Format::f2 && resource.format != Format::f3) {
        refuse("format", to_string(resource.format), "2 or 3, whose PRB count can vary");
    }
    if (resource.interlace0) {
        refuse(
            "interlace0", *resource.interlace0, "no value: an interlace is used whole");
    }
    if (!resource.max_code_rate) {
        throw std::invalid_argument("the minimum PRB count needs a max_code_rate");
    }
    return nr::fewest_prbs(resource, size);
}

} // namespace gr::pucch
