// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"

namespace gr::pucch {

BandwidthPart bandwidth_part(const Carrier& carrier, const Resource& resource)
{
    const bool has_own = resource.bwp_start_prb || resource.bwp_n_prb;
    const int start =
        has_own ? resource.bwp_start_prb.value_or(0) : carrier.bwp_start_prb;
    return {
        start,
        (has_own ? resource.bwp_n_prb : carrier.bwp_n_prb).value_or(carrier.n_prb - start)
    };
}

void check_bandwidth_part(int start_prb, std::optional<int> n_prb, int carrier_prbs)
{
    const auto context = fmt::format(" in a carrier of {} PRBs", carrier_prbs);
    require_range("bwp_start_prb", start_prb, 0, carrier_prbs - 1, context);
    require_range("bwp_n_prb", n_prb.value_or(1), 1, carrier_prbs - start_prb, context);
}

// TS 38.213 9.2.6
std::vector<Turn> turns_in(const Resource& resource, int index, int elapsed)
{
    const int interval = resource.dmrs_bundling
                             ? resource.hopping_interval.value_or(
                                   resource.bundling_slots.value_or(resource.n_slots))
                             : 1;
    if (!resource.sub_slot_symbols) {
        return { { resource.start_symbol,
                   resource.inter_slot_hopping && elapsed / interval % 2 == 1 } };
    }
    const int length = *resource.sub_slot_symbols;
    const int per_slot = sub_slots_per_slot(resource);
    std::vector<Turn> turns;
    for (int sub_slot = 0; sub_slot < per_slot; ++sub_slot) {
        const int since = sub_slot - resource.start_symbol / length;
        if (const int number = index * per_slot + since;
            number >= 0 && number < resource.n_slots) {
            turns.push_back(
                { sub_slot * length + resource.start_symbol % length,
                  resource.inter_slot_hopping && (elapsed * per_slot + since) % 2 == 1 });
        }
    }
    return turns;
}

// TS 38.211 4.4.4.6 and TS 38.213 9.2.1. Format 3 needs a size that suits a DFT.
std::vector<int> interlaced_prbs(const Carrier& carrier, const Resource& resource)
{
    const int first_crb =
        carrier.offset_to_carrier + bandwidth_part(carrier, resource).start_prb;
    std::vector<int> prbs;
    for (int prb = resource.start_prb; prb < resource.start_prb + resource.n_prb; ++prb) {
        const int interlace = (first_crb + prb) % interlace_count(carrier);
        if (interlace == resource.interlace0 || interlace == resource.interlace1) {
            prbs.push_back(prb);
        }
    }
    if (resource.format == Format::f3) {
        prbs.resize(std::min<std::size_t>(prbs.size(), resource.interlace1 ? 20 : 10));
    }
    return prbs;
}

std::vector<Resource> lte_channels_of(const Resource& resource)
{
    std::vector<int> numbers = { resource.n_pucch };
    for (const auto* list : { &resource.more_n_pucch, &resource.n_pucch_port1 }) {
        numbers.insert(numbers.end(), list->begin(), list->end());
    }
    for (const auto& repeated :
         { resource.n_pucch_repeated, resource.n_pucch_repeated_port1 }) {
        numbers.insert(numbers.end(), repeated ? 1 : 0, repeated.value_or(0));
    }
    Resource plain = resource;
    plain.more_n_pucch = plain.n_pucch_port1 = {};
    plain.n_pucch_repeated = plain.n_pucch_repeated_port1 = std::nullopt;
    plain.selection_table.reset();
    std::vector<Resource> all;
    for (const int number : numbers) {
        all.emplace_back(plain).n_pucch = number;
    }
    return all;
}

Resource fitted(const Carrier& carrier, Resource resource)
{
    resource.slot_symbols = carrier.symbols_per_slot();
    if (resource.interlace0) {
        resource.n_interlaced_prb =
            static_cast<int>(interlaced_prbs(carrier, resource).size());
    }
    if (carrier.standard == Standard::nr && !resource.n_symbols &&
        resource.length() > carrier.symbols_per_slot()) {
        resource.n_symbols = carrier.symbols_per_slot();
    }
    if (resource.sr_resource) {
        resource.sr_resource =
            std::make_shared<Resource>(fitted(carrier, *resource.sr_resource));
    }
    return resource;
}

std::uint32_t symbols_of(const Carrier& carrier, const Resource& resource)
{
    const std::uint32_t all = (1U << carrier.symbols_per_slot()) - 1;
    if (carrier.standard == Standard::lte) {
        return all;
    }
    const int step = resource.sub_slot_symbols.value_or(0);
    std::uint32_t symbols = 0;
    for (int turn = 0; turn < (step > 0 ? resource.n_slots : 1); ++turn) {
        symbols |= ((1U << resource.length()) - 1)
                   << (resource.start_symbol + turn * step) % carrier.symbols_per_slot();
    }
    return all & symbols;
}

// TS 38.211 6.3.2.1
int half_length(const Resource& resource)
{
    const bool rounds_up = resource.variants.hop_boundary == Variants::HopBoundary::ceil;
    return (resource.length() + (rounds_up ? 1 : 0)) / 2;
}

int first_hop_length(const Resource& resource)
{
    return resource.hops_within_slot() ? half_length(resource) : resource.length();
}

// DMRS takes the even symbols and UCI the odd ones, so the rarer kind in the shorter hop
// sets the limit. TS 38.211 Tables 6.3.2.4.1-1 and 6.4.1.3.1.1-1
int format1_cover_count(const Resource& resource)
{
    return resource.length() / (resource.hops_within_slot() ? 4 : 2);
}

// TS 36.211 5.4.1
int lte_ack_channels(const Carrier& carrier, const Resource& resource, int n_shifts)
{
    const int covers = carrier.cyclic_prefix == CyclicPrefix::normal ? 3 : 2;
    return covers * n_shifts / resource.delta_shift;
}

int lte_block(const Carrier& carrier, const Resource& resource)
{
    if (is_one_of(resource.format, { Format::f4, Format::f5 })) {
        return resource.n_pucch;
    }
    if (resource.format == Format::f3) {
        return resource.n_pucch / 5;
    }
    if (is_one_of(resource.format, { Format::f2, Format::f2a, Format::f2b })) {
        return resource.n_pucch / subcarriers_per_prb;
    }
    const int in_mixed_block = lte_ack_channels(carrier, resource, resource.n_cs_an);
    if (resource.n_pucch < in_mixed_block) {
        return resource.n_rb_cqi;
    }
    const int per_block = lte_ack_channels(carrier, resource, subcarriers_per_prb);
    return (resource.n_pucch - in_mixed_block) / per_block + resource.n_rb_cqi +
           (resource.n_cs_an > 0 ? 1 : 0);
}

int lte_cqi_blocks(const Resource& resource)
{
    const bool is_stated = resource.n_rb_cqi > 0 || resource.n_cs_an > 0;
    return is_stated ? resource.n_rb_cqi : resource.n_pucch / subcarriers_per_prb + 1;
}

} // namespace gr::pucch
