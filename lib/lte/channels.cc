// SPDX-License-Identifier: GPL-3.0-or-later
// From a resource index to a PRB, a cyclic shift and covers. TS 36.211 5.4
#include "lte/channels.h"
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"
#include "lte/variants.h"

#include <array>

namespace gr::pucch {
namespace lte {
namespace {

constexpr int n_shifts = subcarriers_per_prb;
using Remapping = Variants::SlotRemapping;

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
int remapped_index(const AckRegion& region, bool normal_prefix, Remapping remapping)
{
    if (remapping == Remapping::none) {
        return region.index;
    }
    if (remapping == Remapping::permutation) {
        // A mixed block keeps its row, and swaps its first and last columns.
        const int rows = region.channels / (normal_prefix ? 3 : 2);
        return region.mixed ? region.channels - rows - region.index / rows * rows +
                                  region.index % rows
                            : permuted_index(region.channels, region.index);
    }
    const int covers = normal_prefix ? 3 : 2;
    if (!region.mixed) {
        return covers * (region.index + 1) % (region.channels + 1) - 1;
    }
    const int h = (region.index + (normal_prefix ? 2 : 0)) % region.channels;
    return h / covers + h % covers * region.channels / covers;
}

// The proposal's covers, where the data cover's index is its rank. The extended prefix
// has only the first and the last of the three columns.
void use_ranked_covers(const Variants& variants,
                       bool normal_prefix,
                       int column,
                       LteChannel& codes)
{
    codes.data_cover =
        rank_in_column(variants.cover_order, normal_prefix ? column : 2 * column);
    codes.walsh_code = ranked_walsh_code(variants.walsh_subset, codes.data_cover);
    codes.dmrs_cover = normal_prefix ? (3 - column) % 3 : column;
}

// 5.4.1 and 5.5.2.2.1
LteChannel ack_channel(const Carrier& carrier, const Resource& resource, int half)
{
    const bool normal_prefix = carrier.cyclic_prefix == CyclicPrefix::normal;
    const AckRegion region = ack_region(carrier, resource);
    LteChannel codes;
    const Variants& variants = resource.variants;
    const bool is_ranked = variants.cover_allocation == Variants::CoverAllocation::ranked;
    const auto column_of = [&](int index) {
        return index * resource.delta_shift / region.shifts;
    };
    const auto shift_of = [&](int index) {
        const int column = column_of(index);
        const int stagger =
            normal_prefix || is_ranked ? column % resource.delta_shift : column;
        return (index * resource.delta_shift + stagger) % region.shifts;
    };
    codes.index = half == 0
                      ? region.index
                      : remapped_index(region, normal_prefix, variants.slot_remapping);
    // The proposal reverses a mixed block's shifts, as the standard does CQI's.
    const bool reverses =
        half == 1 && region.mixed && variants.slot_remapping == Remapping::permutation;
    codes.cyclic_shift =
        reverses ? region.shifts - 1 - shift_of(region.index) : shift_of(codes.index);

    const int column = column_of(codes.index);
    codes.data_cover = normal_prefix ? column : 2 * column;
    codes.walsh_code = listed_walsh_code(variants.walsh_subset, codes.data_cover);
    codes.dmrs_cover = column;
    if (is_ranked) {
        use_ranked_covers(variants, normal_prefix, column, codes);
    }
    return codes;
}

// 5.4.2
LteChannel cqi_channel(const Resource& resource, int half)
{
    const int n = resource.n_pucch;
    LteChannel codes;
    if (n < n_shifts * lte_cqi_blocks(resource)) {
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
        codes = cqi_channel(
            resource, resource.variants.slot_remapping == Remapping::none ? 0 : half);
    } else if (is_one_of(resource.format, { Format::f4, Format::f5 })) {
        codes.data_cover = resource.cdm_index;
    } else {
        codes = ack_channel(carrier, resource, half);
    }
    // 5.4.3
    codes.block = lte_block(carrier, resource);
    const int from_edge = codes.block / 2;
    codes.prb = (codes.block + half) % 2 == 0 ? from_edge : carrier.n_prb - 1 - from_edge;
    if (resource.format == Format::f4) { // Its index is a PRB
        codes.prb = half == 0 ? resource.n_pucch
                              : carrier.n_prb - resource.n_pucch - resource.n_prb;
    }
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
