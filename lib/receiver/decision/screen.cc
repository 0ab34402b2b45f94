// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/screen.h"

#include "receiver/decision/significance.h"

namespace gr::pucch {

namespace {

// An energy within this many standard deviations of the noise's shows no signal.
constexpr float usual_spread = 3;

// At the SNR for 1 % errors, these add under one error in a hundred to those.
// qa_screen.py allows two, and holds the share of empty occasions that they end.

// The weakest signal that can be decoded has about this share of the design SNR, with a
// codebook and with a CRC.
constexpr float weakest_share = 0.25;
constexpr float weakest_share_with_crc = 0.17;
constexpr float hopeless_log_ratio = -2;
// Standard deviations of what the later modes add.
constexpr double later_modes_spread = 1;
// Off constant modulus, a codebook may find this much of what the exact fit does.
constexpr double codebook_error = 0.95;

float variance_of(float count, const NoiseBelief& belief)
{
    return count * (1 + count / belief.dimensions);
}

} // namespace

Screen::Screen(Decoder& decoder, int n_rx, float log_level)
{
    const bool has_codebook = decoder.has_codebook() && !decoder.has_crc();
    // One modulation value is as quickly searched as ruled out. A part 1 may be decoded
    // from far less than the whole payload needs.
    if (decoder.n_options() > 1 || decoder.coding(0).n_values() == 1 ||
        decoder.link().size().csi_part2 > 0 || decoder.options().false_alarm >= 1 ||
        decoder.options().algorithm != Algorithm::likelihood ||
        !(has_codebook || decoder.has_crc())) {
        return;
    }
    d_decoder = &decoder;
    if (!has_codebook) {
        return;
    }
    const float snr = decoder.design_snr(n_rx);
    std::vector<float> weights;
    double dimensions = 0;
    double mean = 0; // Of what the later modes add, with a signal near the threshold
    double variance = 0;
    for (const Hop* hop : decoder.hops().of_occasion(0)) {
        for (int m = 0; m < hop->shape->rank(snr); ++m) {
            const float gain = snr * hop->shape->gains[m];
            weights.push_back(wiener_weight(gain));
            const double later =
                m < Decoder::quick_rank ? 0 : weights.back() * (1 + weakest_share * gain);
            mean += n_rx * later;
            variance += n_rx * later * later;
        }
        dimensions += hop->shape->n_elements;
    }
    const double threshold =
        EnergyShare(span_of(weights), dimensions, n_rx).share_at(log_level);
    const bool is_exact = decoder.hops().of_occasion(0).front()->shape->constant_modulus;
    d_least_share = static_cast<float>((is_exact ? 1 : codebook_error) * threshold -
                                       (mean + later_modes_spread * std::sqrt(variance)) /
                                           (n_rx * dimensions));
}

bool Screen::is_hopeless(Receptions receptions,
                         const NoiseBelief& belief,
                         Scratch scratch) const
{
    const auto n_rx = static_cast<float>(receptions.front().n_rx);
    const float snr =
        weakest_share_with_crc * d_decoder->design_snr(receptions.front().n_rx);
    const Spectrum dmrs = spectrum_of(fit_dmrs(receptions, scratch), snr, scratch);
    float log_ratio = 0;
    for (const Spectrum::Line& line : dmrs.lines) {
        log_ratio += wiener_weight(snr * line.gain) * line.energy / belief.power -
                     n_rx * std::log(1 + snr * line.gain);
    }
    float energy = -dmrs.energy;
    float count = -n_rx * dmrs.dimensions;
    float signal = -n_rx * snr * dmrs.signal_energy;
    for (const Reception& reception : receptions) {
        energy += reception.energy;
        count += n_rx * reception.dimensions;
        signal += n_rx * snr * reception.hop->shape->energy;
    }
    log_ratio += (energy / belief.power - count - signal / 2) * signal /
                 variance_of(count, belief);
    return log_ratio < hopeless_log_ratio;
}

std::optional<float> Screen::rule_out(Observation observation,
                                      const NoiseBelief& belief,
                                      Scratch scratch) const
{
    if (d_decoder == nullptr || belief.dimensions == 0 || observation.front().empty()) {
        return std::nullopt;
    }
    const Receptions receptions = observation.front();
    const int n_rx = receptions.front().n_rx;
    float energy = 0;
    float count = 0;
    float signal_energy = 0;
    for (const Reception& reception : receptions) {
        if (reception.noise != NoiseKind::white || reception.kept != nullptr ||
            reception.dmrs_dimensions == 0) {
            return std::nullopt;
        }
        energy += reception.energy;
        count += static_cast<float>(n_rx) * reception.dimensions;
        signal_energy += static_cast<float>(n_rx) * reception.hop->shape->energy;
    }
    const float excess = energy / belief.power - count;
    if (!(excess * excess < usual_spread * usual_spread * variance_of(count, belief))) {
        return std::nullopt;
    }
    const bool is_out =
        d_decoder->has_crc()
            ? is_hopeless(receptions, belief, scratch)
            : d_decoder->quick_energy(observation, d_decoder->design_snr(n_rx), scratch) <
                  d_least_share * energy;
    return is_out ? std::optional(excess / signal_energy) : std::nullopt;
}

} // namespace gr::pucch
