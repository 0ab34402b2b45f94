// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/soft_bits.h"
#include "kernels/simd.h"
#include "link/mapping.h"
#include "receiver/decision/significance.h"

namespace gr::pucch {
namespace {

// Above this, a fit to partly known data is too ill-conditioned for single precision.
constexpr float max_feedback_snr = 1e3;
// DMRS that noise matches as well this often is not worth a second pass of decoding.
constexpr double hopeless_chance = 0.3;

// What is not known of the data disturbs the channel estimate as noise does. Precoding
// spreads that over the symbol.
PUCCH_CLONES void
weigh_elements(const Hop& hop, const gr_complex* pattern, float snr, float* weights)
{
    const int width = hop.area.n_subcarriers;
    for (int l = 0; l < hop.area.n_symbols; ++l, pattern += width) {
        const bool is_spread = hop.symbols[l].mapping != Mapping::elements;
        const Lanes mean =
            broadcast(energy_of(pattern, width) / static_cast<float>(width));
        for (int k = 0; k < width; k += quad_size, weights += n_lanes) {
            const Lanes known = is_spread ? mean : powers(quad_at(pattern + k));
            store(weights, 1 / (1 + snr * greater(1 - known, Lanes{})));
        }
    }
}

// Combines the antennas of one symbol, over the noise. A precoded value is spread over
// all subcarriers, which the channel has unbalanced, and the linear MMSE equaliser
// restores it. Returns the sum of 1 - bias over both lanes of each element.
PUCCH_INLINE float combine(const Reception& reception,
                           const ChannelEstimate& channel,
                           float noise,
                           int l,
                           gr_complex* combined)
{
    const Hop& hop = *reception.hop;
    const int width = hop.area.n_subcarriers;
    const int size = hop.area.size();
    const int end = reception.n_rx * size;
    const gr_complex* y = reception.elements;
    const gr_complex* gains = channel.gains;
    const float* power = hop.shape->power.data();
    const float precision = 1 / (noise * (1 + channel.error));
    const bool is_precoded = hop.symbols[l].mapping == Mapping::precoded;
    Lanes kept{};
    for (int i = l * width; i < (l + 1) * width; i += quad_size) {
        Quad sum{};
        Quad gain{};
        for (int at = i; at < end; at += size) {
            const Quad h = quad_at(gains + at);
            sum += conj_times(h, quad_at(y + at));
            gain += h * h;
        }
        if (is_precoded) {
            const Lanes unexplained =
                1 / (1 + precision * (gain + swapped<1>(gain)) * lanes_at(power + 2 * i));
            kept += unexplained * lanes_at(power + 2 * i);
            sum *= unexplained;
        }
        store(combined + i, precision * sum);
    }
    return is_precoded ? sum_of(kept) : static_cast<float>(2 * width);
}

// Adds four times each value's correlation over the noise, for receptions that share
// their DFTs. The division by 1 - bias makes the equaliser's output a likelihood.
PUCCH_CLONES void add_values(Receptions parts,
                             const ChannelEstimate* channels,
                             float noise,
                             gr_complex* values,
                             Scratch scratch)
{
    const Hop& first = *parts.front().hop;
    const std::ptrdiff_t width = first.area.n_subcarriers;
    const std::ptrdiff_t size = first.area.size();
    gr_complex* combined = scratch.take<gr_complex>(parts.size * first.area.size()).data;
    for (int l = 0; l < first.area.n_symbols; ++l) {
        if (first.symbols[l].mapping == Mapping::none) {
            continue;
        }
        float kept = 0;
        for (int p = 0; p < parts.size; ++p) {
            kept += combine(parts[p], channels[p], noise, l, combined + p * size);
        }
        const float scale = static_cast<float>(8 * width * parts.size) / kept;
        for (gr_complex* row = combined + l * width; row < combined + parts.size * size;
             row += size) {
            for (int k = 0; k < width; k += quad_size) {
                store(row + k, quad_at(row + k) * scale);
            }
        }
    }
    for (int p = 0; p < parts.size; ++p) {
        for (int l = 0; l < first.area.n_symbols; ++l) {
            despread(parts[p].hop->symbols[l], combined + p * size + l * width, values);
        }
    }
}

// The end of the receptions from `first` on that are parts of one DFT.
int end_of_dft(Receptions receptions, int first)
{
    const Hop& hop = *receptions[first].hop;
    int end = first + 1;
    while (end < receptions.size && hop.symbols->dft_n_prb &&
           receptions[end].hop->plan == hop.plan &&
           receptions[end].hop->symbols->hop == hop.symbols->hop) {
        ++end;
    }
    return end;
}

} // namespace

void write_soft_bits(Receptions receptions,
                     const Coding& coding,
                     const ChannelEstimate* channels,
                     float noise,
                     float* soft,
                     Scratch scratch)
{
    std::fill_n(soft, coding.n_bits(), 0);
    const Span<gr_complex> values = scratch.take<gr_complex>(coding.n_values());
    for (int i = 0; i < receptions.size;) {
        const Plan* plan = receptions[i].hop->plan.get();
        std::fill_n(reinterpret_cast<float*>(values.data), 2 * values.size, 0);
        while (i < receptions.size && receptions[i].hop->plan.get() == plan) {
            const int end = end_of_dft(receptions, i);
            add_values({ receptions.data + i, end - i },
                       channels + i,
                       noise,
                       values.data,
                       scratch);
            i = end;
        }
        add_to_bits(coding, *plan, values.data, soft);
    }
}

WienerEvidence::WienerEvidence(Receptions receptions,
                               const Coding& coding,
                               float design_snr,
                               Scratch& scratch)
    : d_receptions(receptions),
      d_coding(coding),
      d_dmrs(fit_dmrs(receptions, scratch)),
      d_design_snr(design_snr)
{
    float energy = 0;
    float dimensions = 0;
    float signal_energy = 0;
    for (const Reception& reception : receptions) {
        energy += reception.energy / static_cast<float>(reception.n_rx);
        dimensions += reception.dimensions;
        signal_energy += reception.hop->shape->energy;
    }
    d_on_dmrs = measure_levels(d_dmrs, usual_excess * design_snr, scratch);

    d_levels.noise = std::max(d_on_dmrs.noise, energy / dimensions / max_snr);
    d_levels.snr =
        std::max((energy / d_levels.noise - dimensions) / signal_energy, design_snr / 4);
}

void WienerEvidence::soft_bits(const float* signs, float* soft, Scratch scratch)
{
    const float snr =
        signs == nullptr ? d_levels.snr : std::min(d_levels.snr, max_feedback_snr);
    const auto patterns = signs == nullptr
                              ? Span<const gr_complex*>()
                              : patterns_of(d_receptions, d_coding, signs, scratch);
    const Span<ChannelEstimate> channels =
        scratch.take<ChannelEstimate>(d_receptions.size);
    for (int i = 0; i < d_receptions.size; ++i) {
        const Reception& reception = d_receptions[i];
        const int size = reception.hop->area.size();
        gr_complex* gains = scratch.take<gr_complex>(reception.n_rx * size).data;
        if (signs == nullptr) {
            channels[i] = { gains, d_dmrs[i].estimate(snr, gains, scratch) };
            continue;
        }
        Scratch rest = scratch;
        float* weights = rest.take<float>(2 * size).data;
        weigh_elements(*reception.hop,
                       patterns[i],
                       snr * reception.hop->shape->channel_power,
                       weights);
        ModeFit fit(reception, patterns[i], snr, weights, rest);
        channels[i] = { gains, fit.estimate(snr, gains, rest) };
    }
    write_soft_bits(d_receptions, d_coding, channels.data, d_levels.noise, soft, scratch);
}

float WienerEvidence::score(const float* signs, Scratch scratch)
{
    return pucch::score(
        d_receptions, d_coding, signs, std::min(d_levels.snr, max_feedback_snr), scratch);
}

bool WienerEvidence::is_promising(Scratch scratch)
{
    const Spectrum spectrum = spectrum_of(d_dmrs, d_design_snr, scratch);
    return log_p_value(spectrum, d_design_snr, scratch) < std::log(hopeless_chance);
}

} // namespace gr::pucch
