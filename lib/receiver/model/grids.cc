// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/grids.h"
#include "kernels/simd.h"

#include <algorithm>

namespace gr::pucch {

PUCCH_CLONES float gather(const SlotGrids& grids,
                          const Area& area,
                          const float* mask,
                          float gain,
                          gr_complex* elements)
{
    const Area at = area; // The stores could alias it
    const std::ptrdiff_t stride = grids.n_subcarriers;
    Quad energy{};
    for (int antenna = 0, n_rx = grids.n_rx; antenna < n_rx; ++antenna) {
        const gr_complex* row = grids.at(antenna, at.first_symbol, at.first_subcarrier);
        const float* own = mask;
        for (int l = 0; l < at.n_symbols; ++l, row += stride) {
            for (int k = 0; k < at.n_subcarriers; k += 3 * quad_size) { // One PRB
                Quad prb{};
                for (int q = 0; q < 3; ++q, elements += quad_size) {
                    Quad x = gain * quad_at(row + k + q * quad_size);
                    if (mask != nullptr) {
                        x = lanes_at(own) > 0 ? x : Quad{};
                        own += n_lanes;
                    }
                    store(elements, x);
                    prb += x * x;
                }
                energy += prb;
            }
        }
    }
    return sum_of(energy);
}

float peak_of(const SlotGrids& grids, const Area& area, const float* mask)
{
    float peak = 0;
    for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
        for (int l = 0; l < area.n_symbols; ++l) {
            const auto* parts = reinterpret_cast<const float*>(
                grids.at(antenna, area.first_symbol + l, area.first_subcarrier));
            for (int i = 0; i < 2 * area.n_subcarriers; ++i) {
                if (mask == nullptr || mask[2 * l * area.n_subcarriers + i] > 0) {
                    peak = std::isnan(parts[i]) ? HUGE_VALF
                                                : std::max(peak, std::abs(parts[i]));
                }
            }
        }
    }
    return peak;
}

float gain_for(float peak)
{
    return std::ldexp(1.0F, std::clamp(-std::ilogb(peak), -126, 127));
}

} // namespace gr::pucch
