// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "config/values.h"
#include <gnuradio/pucch/variants.h>

#include <array>

namespace gr::pucch {

#define PUCCH_VARIANT_NAMES(Enum, ...)                      \
    template <>                                             \
    struct Names<Variants::Enum> {                          \
        static constexpr std::array list = { __VA_ARGS__ }; \
    }

PUCCH_VARIANT_NAMES(DataSequences, "nr", "lte");
PUCCH_VARIANT_NAMES(GroupHoppingRate, "per_hop", "per_slot");
PUCCH_VARIANT_NAMES(CyclicShiftHopping, "per_symbol", "per_slot");
PUCCH_VARIANT_NAMES(HopBoundary, "floor", "ceil");
PUCCH_VARIANT_NAMES(Occ6, "dft", "walsh_dft3");
PUCCH_VARIANT_NAMES(DmrsPositions, "standard", "mid_hop");
PUCCH_VARIANT_NAMES(DmrsMultiplexing, "cdm", "ifdm");
PUCCH_VARIANT_NAMES(PreDftOcc, "dft", "walsh");
PUCCH_VARIANT_NAMES(CoverAllocation, "standard", "ranked");
PUCCH_VARIANT_NAMES(CoverOrder, "ACB", "ABC", "BAC", "BCA", "CAB", "CBA");
PUCCH_VARIANT_NAMES(SlotRemapping, "standard", "none", "permutation");
PUCCH_VARIANT_NAMES(GroupHoppingPattern, "gold", "table");

#undef PUCCH_VARIANT_NAMES

template <class V, class Visit>
void each_nr_variant(V& variants, const Visit& visit)
{
    visit("variants.data_sequences", variants.data_sequences);
    visit("variants.group_hopping_rate", variants.group_hopping_rate);
    visit("variants.cyclic_shift_hopping", variants.cyclic_shift_hopping);
    visit("variants.hop_boundary", variants.hop_boundary);
    visit("variants.occ6", variants.occ6);
    visit("variants.dmrs_positions", variants.dmrs_positions);
    visit("variants.dmrs_threshold", variants.dmrs_threshold);
    visit("variants.dmrs_multiplexing", variants.dmrs_multiplexing);
    visit("variants.pre_dft_occ", variants.pre_dft_occ);
}

template <class V, class Visit>
void each_lte_variant(V& variants, const Visit& visit)
{
    visit("variants.walsh_subset", variants.walsh_subset);
    visit("variants.cover_allocation", variants.cover_allocation);
    visit("variants.cover_order", variants.cover_order);
    visit("variants.slot_remapping", variants.slot_remapping);
    visit("variants.group_hopping_pattern", variants.group_hopping_pattern);
}

} // namespace gr::pucch
