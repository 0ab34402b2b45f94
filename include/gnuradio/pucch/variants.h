// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

namespace gr::pucch {

/*!
 * Designs that 3GPP RAN1 weighed beside the one it chose. Each default is the standard's,
 * and docs/proposals.md defines the others.
 */
struct Variants {
    enum class DataSequences { nr, lte };
    enum class GroupHoppingRate { per_hop, per_slot };
    enum class CyclicShiftHopping { per_symbol, per_slot };
    enum class HopBoundary { floor, ceil };
    enum class Occ6 { dft, walsh_dft3 };
    enum class DmrsPositions { standard, mid_hop };
    enum class DmrsMultiplexing { cdm, ifdm };
    enum class PreDftOcc { dft, walsh };
    enum class CoverAllocation { standard, ranked };
    enum class CoverOrder { acb, abc, bac, bca, cab, cba };
    enum class SlotRemapping { standard, none, permutation };
    enum class GroupHoppingPattern { gold, table };

    // NR
    DataSequences data_sequences{};            //!< Format 1
    GroupHoppingRate group_hopping_rate{};     //!< Formats 1, 3 and 4
    CyclicShiftHopping cyclic_shift_hopping{}; //!< Formats 3 and 4
    HopBoundary hop_boundary{};                //!< Formats 1, 3 and 4
    Occ6 occ6{};                               //!< Format 1
    DmrsPositions dmrs_positions{};            //!< Formats 3 and 4
    std::optional<int> dmrs_threshold;         //!< With mid_hop: 4 (the default) or 5
    DmrsMultiplexing dmrs_multiplexing{};      //!< Format 4
    PreDftOcc pre_dft_occ{};                   //!< Format 4

    // LTE
    int walsh_subset = 1;               //!< Formats 1, 1a and 1b: 0 to 3
    CoverAllocation cover_allocation{}; //!< Formats 1, 1a and 1b
    CoverOrder cover_order{};           //!< With ranked
    SlotRemapping slot_remapping{};     //!< Formats 1 to 2b
    GroupHoppingPattern group_hopping_pattern{};
};

} // namespace gr::pucch
