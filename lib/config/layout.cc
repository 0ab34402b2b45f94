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

Resource fitted(const Carrier& carrier, Resource resource)
{
    if (carrier.standard == Standard::nr && !resource.n_symbols &&
        resource.length() > carrier.symbols_per_slot()) {
        resource.n_symbols = carrier.symbols_per_slot();
    }
    if (resource.sr_resource && carrier.cyclic_prefix == CyclicPrefix::extended) {
        resource.sr_resource =
            std::make_shared<Resource>(fitted(carrier, *resource.sr_resource));
    }
    return resource;
}

std::uint32_t symbols_of(const Carrier& carrier, const Resource& resource)
{
    const std::uint32_t all = (1U << carrier.symbols_per_slot()) - 1;
    return carrier.standard == Standard::lte
               ? all
               : all & ((1U << resource.length()) - 1) << resource.start_symbol;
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

} // namespace gr::pucch
