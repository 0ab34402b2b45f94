// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/soft_bits.h"
#include "link/mapping.h"

namespace gr::pucch {
namespace {

// What is not known of a symbol's data disturbs the channel estimate as noise does.
RealVector symbol_weights(const Hop& hop, const Vector& pattern, double snr)
{
    const Index width = hop.area.n_subcarriers;
    RealVector weights(hop.area.n_symbols);
    for (Index l = 0; l < weights.size(); ++l) {
        const double known = pattern.segment(l * width, width).squaredNorm();
        weights[l] =
            1 / (1 + snr * std::max(1 - known / static_cast<double>(width), 0.0));
    }
    return weights;
}

// A precoded value is spread over all subcarriers, which the channel has unbalanced. The
// linear MMSE equaliser restores it; the division by 1 - bias makes its output a
// likelihood.
void equalise(Eigen::Ref<Vector> combined,
              const RealVector& gain,
              const RealVector& power)
{
    const RealVector unexplained = (1 + gain.array() * power.array()).inverse();
    const double one_less_bias = unexplained.dot(power) / power.sum();
    combined.array() *= unexplained.array() / one_less_bias;
}

} // namespace

void add_soft_bits(const Reception& reception,
                   const Coding& coding,
                   const ChannelEstimate& channel,
                   double noise,
                   std::vector<double>& soft)
{
    const Hop& hop = *reception.hop;
    const Index width = hop.area.n_subcarriers;
    const double precision = 1 / (noise * (1 + channel.error));
    Vector combined =
        precision *
        channel.gains.conjugate().cwiseProduct(reception.elements).rowwise().sum();
    const RealVector gain = precision * channel.gains.rowwise().squaredNorm();
    std::vector<Complex> values(coding.n_values());
    for (Index l = 0; l < hop.area.n_symbols; ++l) {
        if (hop.symbols[l].mapping == Mapping::precoded) {
            equalise(combined.segment(l * width, width),
                     gain.segment(l * width, width),
                     hop.power.segment(l * width, width));
        }
        despread(hop.symbols[l], &combined[l * width], values.data());
    }
    for (std::size_t bit = 0; bit < soft.size(); ++bit) {
        const Complex axis = scrambled_axis(coding, *hop.plan, bit);
        soft[bit] += 4 * (std::conj(axis) * values[coding.axes[bit].value]).real();
    }
}

Levels first_levels(const Receptions& receptions, double design_snr)
{
    double energy = 0;
    double dimensions = 0;
    double signal_energy = 0;
    for (const Reception& reception : receptions) {
        energy += reception.elements.squaredNorm() /
                  static_cast<double>(reception.elements.cols());
        dimensions += static_cast<double>(reception.hop->n_elements);
        signal_energy += reception.hop->power.sum();
    }
    Levels levels = measure_dmrs_levels(receptions, design_snr);
    levels.noise = std::max(levels.noise, energy / dimensions / max_snr);
    levels.snr =
        std::max((energy / levels.noise - dimensions) / signal_energy, design_snr / 4);
    return levels;
}

std::vector<double> soft_bits(const Receptions& receptions,
                              const Coding& coding,
                              const std::vector<double>& signs,
                              const Levels& levels)
{
    const std::vector<Vector> patterns = patterns_of(receptions, coding, signs);
    std::vector<double> soft(signs.size());
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        const RealVector weights =
            symbol_weights(*receptions[i].hop, patterns[i], levels.snr);
        add_soft_bits(receptions[i],
                      coding,
                      estimate_channel(receptions[i], patterns[i], levels.snr, weights),
                      levels.noise,
                      soft);
    }
    return soft;
}

} // namespace gr::pucch
