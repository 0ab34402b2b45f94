// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/dc.h"

namespace gr::pucch {
namespace {

// A tone that has all the power shows as about -8 dB.
constexpr double highest_snr_db = -3;
// Against the strongest other subcarrier of its PRB.
constexpr double outlier_ratio = 2;

bool has_tone_at(int dc, const Area& area, const SlotGrids& grids)
{
    const int own = dc % subcarriers_per_prb;
    std::array<double, subcarriers_per_prb> powers{};
    for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
        for (int l = area.first_symbol; l < area.first_symbol + area.n_symbols; ++l) {
            const gr_complex* prb = grids.elements + grids.position(antenna, l, dc - own);
            for (int k = 0; k < subcarriers_per_prb; ++k) {
                powers[k] += std::norm(Complex(prb[k]));
            }
        }
    }
    const double at_dc = std::exchange(powers[own], 0);
    return at_dc > outlier_ratio * *std::max_element(powers.begin(), powers.end());
}

} // namespace

bool may_be_dc(const Turn& turn, const SlotGrids& grids, double snr_db)
{
    if (snr_db > highest_snr_db) {
        return false;
    }
    const int dc = grids.n_subcarriers / 2;
    for (const auto& hops : turn.hops) {
        for (const Hop& hop : hops) {
            const int place = dc - hop.area.first_subcarrier;
            if (place >= 0 && place < hop.area.n_subcarriers &&
                has_tone_at(dc, hop.area, grids)) {
                return true;
            }
        }
    }
    return false;
}

} // namespace gr::pucch
