// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/constellation.h"
#include "link/mapping.h"
#include "receiver/model/likelihood.h"

namespace gr::pucch {
namespace {

// A noise-only estimate of the SNR would flatten the channel estimate to nothing.
constexpr float least_snr = 0.1;

// Adds each value's combined elements, and the gain that it has in them.
void add_hop(const Reception& reception,
             const gr_complex* channel,
             float noise,
             gr_complex* values,
             float* gains,
             Scratch scratch)
{
    const Hop& hop = *reception.hop;
    const int width = hop.area.n_subcarriers;
    gr_complex* combined = scratch.take<gr_complex>(width).data;
    float* gain = scratch.take<float>(width).data;
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        float total = 0;
        for (int k = 0; k < width; ++k) {
            const int i = l * width + k;
            combined[k] = gain[k] = 0;
            for (int at = i; at < reception.n_rx * hop.area.size();
                 at += hop.area.size()) {
                combined[k] += std::conj(channel[at]) * reception.elements[at];
                gain[k] += std::norm(channel[at]);
            }
            const float power = hop.shape->power[std::size_t{ 2 } * i];
            const float mmse =
                symbol.mapping == Mapping::precoded ? 1 / (gain[k] * power + noise) : 1;
            combined[k] *= mmse;
            total += gain[k] * power * mmse;
        }
        despread(symbol, combined, values);
        for (int i = 0; i < symbol.n_values; ++i) {
            gains[symbol.first_value + i] +=
                symbol.mapping == Mapping::elements
                    ? gain[data_subcarrier(i)]
                    : total / static_cast<float>(symbol.n_values);
        }
    }
}

} // namespace

void add_constellation(const std::vector<Hop>& hops,
                       const Coding& coding,
                       const SlotGrids& grids,
                       std::vector<gr_complex>& points,
                       Scratch scratch)
{
    float peak = 0;
    for (const Hop& hop : hops) {
        const float own = peak_of(grids, hop.area, hop.mask());
        if (hop.shape->n_dmrs == 0 || own == 0 || std::isinf(own)) {
            return;
        }
        peak = std::max(peak, own);
    }
    if (hops.empty()) {
        return;
    }
    Receptions receptions = scratch.list<Reception>(static_cast<int>(hops.size()));
    for (const Hop& hop : hops) {
        receptions.push_back(receive(grids, hop, gain_for(peak), scratch));
    }
    const Fits fits = fit_dmrs(receptions, scratch);
    const Levels levels = measure_levels(fits, 1, scratch);
    const Span<gr_complex> values = scratch.filled<gr_complex>(coding.n_values());
    const Span<float> gains = scratch.filled<float>(values.size);
    for (ModeFit& fit : fits) {
        gr_complex* channel =
            scratch.take<gr_complex>(grids.n_rx * fit.reception().hop->area.size()).data;
        fit.estimate(std::max(levels.snr, least_snr), channel, scratch);
        add_hop(fit.reception(), channel, levels.noise, values.data, gains.data, scratch);
    }
    for (int i = 0; i < values.size; ++i) {
        if (std::isnormal(gains[i])) {
            points.push_back(values[i] * (1 / gains[i]));
        }
    }
}

} // namespace gr::pucch
