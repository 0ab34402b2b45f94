// SPDX-License-Identifier: GPL-3.0-or-later
// Which formats each variant applies to, and what else it needs.
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"

namespace gr::pucch {

void check_variants(const Resource& resource)
{
    using F = Format;
    const Variants& variants = resource.variants;
    require_unused_unless(resource, "variants.data_sequences", { F::f1 });
    require_unused_unless(
        resource, "variants.group_hopping_rate", { F::f1, F::f3, F::f4 });
    require_unused_unless(resource, "variants.cyclic_shift_hopping", { F::f3, F::f4 });
    require_unused_unless(resource, "variants.hop_boundary", { F::f1, F::f3, F::f4 });
    require_unused_unless(resource, "variants.occ6", { F::f1 });
    require_unused_unless(resource, "variants.dmrs_positions", { F::f3, F::f4 });
    require_unused_unless(resource, "variants.dmrs_multiplexing", { F::f4 });
    require_unused_unless(resource, "variants.pre_dft_occ", { F::f4 });
    require_unused_unless(resource, "variants.walsh_subset", { F::f1, F::f1a, F::f1b });
    require_unused_unless(
        resource, "variants.cover_allocation", { F::f1, F::f1a, F::f1b });
    require_unused_unless(resource,
                          "variants.slot_remapping",
                          { F::f1, F::f1a, F::f1b, F::f2, F::f2a, F::f2b });

    if ((variants.data_sequences == Variants::DataSequences::lte ||
         variants.dmrs_multiplexing == Variants::DmrsMultiplexing::ifdm) &&
        ((resource.n_prb > 1 && !resource.interlace0) ||
         resource.dmrs_transform_precoding)) {
        throw std::invalid_argument(
            "the variants data_sequences and dmrs_multiplexing are "
            "for one PRB with the sequences of Release 15");
    }
    if (variants.dmrs_threshold) {
        require_one_of("variants.dmrs_threshold", *variants.dmrs_threshold, { 4, 5 });
        if (variants.dmrs_positions != Variants::DmrsPositions::mid_hop) {
            refuse("variants.dmrs_threshold",
                   *variants.dmrs_threshold,
                   "no value unless dmrs_positions is mid_hop");
        }
    }
    if (variants.dmrs_multiplexing == Variants::DmrsMultiplexing::ifdm &&
        variants.pre_dft_occ == Variants::PreDftOcc::walsh && resource.occ_length == 4) {
        refuse("variants.dmrs_multiplexing",
               "ifdm",
               "cdm with Walsh covers of length 4, which have no combs of their own");
    }
    require_range("variants.walsh_subset", variants.walsh_subset, 0, 3);
    if (variants.cover_order != Variants::CoverOrder::acb &&
        variants.cover_allocation != Variants::CoverAllocation::ranked) {
        refuse("variants.cover_order",
               std::get<std::string>(resource.settings().at("variants.cover_order")),
               "no value unless cover_allocation is ranked");
    }
}

void check_variants(const Carrier& carrier, const Resource& resource)
{
    if (resource.variants.slot_remapping == Variants::SlotRemapping::permutation &&
        is_one_of(resource.format, { Format::f1, Format::f1a, Format::f1b }) &&
        resource.delta_shift == 1 &&
        resource.n_pucch >= lte_ack_channels(carrier, resource, resource.n_cs_an)) {
        refuse(
            "variants.slot_remapping",
            "permutation",
            fmt::format(
                "standard or none for a block of {} channels; it has patterns for 18, 12 "
                "and 8, so for delta_shift 2 and 3",
                lte_ack_channels(carrier, resource, subcarriers_per_prb)));
    }
}

} // namespace gr::pucch
