// SPDX-License-Identifier: GPL-3.0-or-later
// From a resource index to a PRB, a cyclic shift and covers. TS 36.211 5.4
#include "lte/channels.h"
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"

#include <array>

namespace gr::pucch {
namespace lte {
namespace {

constexpr int n_shifts = subcarriers_per_prb;

// The part of a block that holds an ACK/NACK channel
struct AckRegion {
    bool mixed;
    int shifts;   // N'
    int channels; // c N' / delta_shift
    int index;    // n' in the first slot
};

// 5.4.1
AckRegion ack_region(const Carrier& carrier, const Resource& resource)
{
    const int in_mixed_block = lte_ack_channels(carrier, resource, resource.n_cs_an);
    if (resource.n_pucch < in_mixed_block) {
        return { true, resource.n_cs_an, in_mixed_block, resource.n_pucch };
    }
    const int channels = lte_ack_channels(carrier, resource, n_shifts);
    return { false, n_shifts, channels, (resource.n_pucch - in_mixed_block) % channels };
}

// 5.4.1: n' in the second slot
int remapped_index(const AckRegion& region, bool normal_prefix)
{
    const int covers = normal_prefix ? 3 : 2;
    if (!region.mixed) {
        return covers * (region.index + 1) % (region.channels + 1) - 1;
    }
    const int h = (region.index + (normal_prefix ? 2 : 0)) % region.channels;
    return h / covers + h % covers * region.channels / covers;
}

// 5.4.1 and 5.5.2.2.1
LteChannel ack_channel(const Carrier& carrier, const Resource& resource, int half)
{
    const bool normal_prefix = carrier.cyclic_prefix == CyclicPrefix::normal;
    const AckRegion region = ack_region(carrier, resource);
    LteChannel codes;
    codes.index = half == 0 ? region.index : remapped_index(region, normal_prefix);
    const int spaced = codes.index * resource.delta_shift;
    const int column = spaced / region.shifts;
    const int stagger = normal_prefix ? column % resource.delta_shift : column;
    codes.cyclic_shift = (spaced + stagger) % region.shifts;
    codes.data_cover = normal_prefix ? column : 2 * column;
    codes.dmrs_cover = column;
    return codes;
}

// 5.4.2
LteChannel cqi_channel(const Resource& resource, int half)
{
    const int n = resource.n_pucch;
    LteChannel codes;
    if (n < n_shifts * resource.n_rb_cqi) {
        codes.index =
            half == 0 ? n % n_shifts : n_shifts * (n % n_shifts + 1) % (n_shifts + 1) - 1;
    } else {
        codes.index = half == 0 ? (n + resource.n_cs_an + 1) % n_shifts
                                : n_shifts - 2 - n % n_shifts;
    }
    codes.cyclic_shift = codes.index;
    return codes;
}

// 5.4.2A and Table 5.5.2.2.1-4
LteChannel format3_channel(const Resource& resource, int half)
{
    constexpr std::array shift_of_5_covers = { 0, 3, 6, 8, 10 };
    LteChannel codes;
    if (resource.shortened) {
        codes.data_cover = resource.n_pucch % 4;
        codes.index = 3 * codes.data_cover;
    } else {
        codes.data_cover = (half == 0 ? 1 : 3) * resource.n_pucch % 5;
        codes.index = shift_of_5_covers.at(codes.data_cover);
    }
    codes.cyclic_shift = codes.index;
    return codes;
}

} // namespace

LteChannel channel(const Carrier& carrier, const Resource& resource, int half)
{
    LteChannel codes;
    if (resource.format == Format::f3) {
        codes = format3_channel(resource, half);
    } else if (is_one_of(resource.format, { Format::f2, Format::f2a, Format::f2b })) {
        codes = cqi_channel(resource, half);
    } else {
        codes = ack_channel(carrier, resource, half);
    }
    // 5.4.3
    codes.block = lte_block(carrier, resource);
    const int from_edge = codes.block / 2;
    codes.prb = (codes.block + half) % 2 == 0 ? from_edge : carrier.n_prb - 1 - from_edge;
    return codes;
}

} // namespace lte

LteChannel lte_channel(const Carrier& carrier, const Resource& resource, int half)
{
    if (carrier.standard != Standard::lte) {
        refuse("standard", "nr", "lte");
    }
    validate(carrier, resource);
    require_range("half", half, 0, 1);
    return lte::channel(carrier, resource, half);
}

} // namespace gr::pucch
