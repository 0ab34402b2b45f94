// SPDX-License-Identifier: GPL-3.0-or-later
// What the standards allow an LTE resource to be.
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/values.h"

#include <set>

namespace gr::pucch {
namespace {

// TS 36.213 10.1
void check_channels(const Resource& resource)
{
    using F = Format;
    require_unused_unless(resource,
                          "n_pucch_port1",
                          { F::f1, F::f1a, F::f1b, F::f2, F::f2a, F::f2b, F::f3 });
    const std::size_t n_channels = resource.more_n_pucch.size() + 1;
    if (n_channels > 1 && (resource.format != F::f1b || resource.n_slots > 1)) {
        refuse("n_pucch",
               "a list",
               "one number, unless the format is 1b and is not repeated");
    }
    if (resource.selection_table && n_channels == 1) {
        throw std::invalid_argument(
            "selection_table needs a list of channels as n_pucch");
    }
    if (resource.n_ports() > 1) {
        require_range("length of n_pucch_port1",
                      resource.n_pucch_port1.size(),
                      n_channels,
                      n_channels,
                      ", as n_pucch has");
    }
    if ((resource.n_pucch_repeated && resource.n_slots == 1) ||
        (resource.n_pucch_repeated_port1 &&
         (resource.n_slots == 1 || resource.n_ports() == 1))) {
        throw std::invalid_argument("n_pucch_repeated needs n_slots above 1, and "
                                    "n_pucch_repeated_port1 also needs n_pucch_port1");
    }
    std::set<int> at_first(resource.more_n_pucch.begin(), resource.more_n_pucch.end());
    at_first.insert(resource.n_pucch_port1.begin(), resource.n_pucch_port1.end());
    at_first.insert(resource.n_pucch);
    if (at_first.size() < n_channels * resource.n_ports() ||
        (resource.n_ports() > 1 &&
         resource.n_pucch_repeated.value_or(resource.n_pucch) ==
             resource.n_pucch_repeated_port1.value_or(resource.n_pucch_port1.front()))) {
        throw std::invalid_argument(
            "a channel stands twice in n_pucch and n_pucch_port1: each needs its own");
    }
}

// TS 36.211 5.4.2B, 5.4.2C and 5.5.2.1.1
void check_formats_4_and_5(const Resource& resource)
{
    for (const char* key : { "dmrs_cyclic_shift", "delta_ss", "n_id_csh_dmrs" }) {
        require_unused_unless(resource, key, { Format::f4, Format::f5 });
    }
    require_unused_unless(resource, "cdm_index", { Format::f5 });
    require_unused_unless(resource, "sequence_hopping", { Format::f4 });
    require_range("cdm_index", resource.cdm_index, 0, 1);
    require_range("dmrs_cyclic_shift", resource.dmrs_cyclic_shift, 0, 7);
    require_range("delta_ss", resource.delta_ss, 0, 29);
    require_range("n_id_csh_dmrs", resource.n_id_csh_dmrs.value_or(0), 0, 509);
}

void check_channel_fit(const Carrier& carrier, const Resource& resource)
{
    if (is_one_of(resource.format, { Format::f2a, Format::f2b }) &&
        carrier.cyclic_prefix == CyclicPrefix::extended) {
        refuse("format",
               to_string(resource.format),
               "2 with the extended prefix, where it carries harq_ack itself");
    }
    if (is_one_of(resource.format, { Format::f2, Format::f2a, Format::f2b })) {
        const int channels = subcarriers_per_prb * lte_cqi_blocks(resource) +
                             (resource.n_cs_an > 0 ? 10 - resource.n_cs_an : 0);
        if (resource.n_pucch >= channels) {
            refuse("n_pucch",
                   resource.n_pucch,
                   fmt::format("less than {}, the CQI channels that n_rb_cqi = {} and "
                               "n_cs_an = {} give",
                               channels,
                               resource.n_rb_cqi,
                               resource.n_cs_an));
        }
    }
    if (resource.format == Format::f4) { // TS 36.213 Table 10.1.1-2
        require_one_of(
            "n_prb", resource.n_prb, { 1, 2, 3, 4, 5, 6, 8 }, " for LTE format 4");
        require_range("n_pucch",
                      resource.n_pucch,
                      0,
                      carrier.n_prb - resource.n_prb,
                      ", the first PRB");
    }
    if (const int block = lte_block(carrier, resource); block >= carrier.n_prb) {
        refuse("n_pucch",
               resource.n_pucch,
               fmt::format("a channel in blocks 0 to {} of this carrier, not in block {}",
                           carrier.n_prb - 1,
                           block));
    }
}

} // namespace

// TS 36.211 5.4
void check_lte(const Resource& resource)
{
    require_range("delta_shift", resource.delta_shift, 1, 3);
    require_range("n_cs_an", resource.n_cs_an, 0, 7);
    if (resource.n_cs_an % resource.delta_shift != 0) {
        refuse("n_cs_an",
               resource.n_cs_an,
               fmt::format("a multiple of delta_shift = {}", resource.delta_shift));
    }
    require_range("n_rb_cqi", resource.n_rb_cqi, 0, 98);
    require_range("n_id_pucch", resource.n_id_pucch.value_or(0), 0, 503);
    for (const Resource& channel : lte_channels_of(resource)) {
        require_range("n_pucch", channel.n_pucch, 0, 4095);
    }
    if (is_one_of(resource.format, { Format::f1a, Format::f1b })) { // TS 36.213 10.1.4
        require_one_of("n_slots", resource.n_slots, { 1, 2, 4, 6 }, " for LTE");
    }
    check_channels(resource);
    check_formats_4_and_5(resource);
    require_unused_unless(
        resource,
        "shortened",
        { Format::f1, Format::f1a, Format::f1b, Format::f3, Format::f4, Format::f5 });
}

void check_lte_fit(const Carrier& carrier, const Resource& resource)
{
    for (const Resource& channel : lte_channels_of(resource)) {
        check_channel_fit(carrier, channel);
        check_variants(carrier, channel);
    }
}

} // namespace gr::pucch
