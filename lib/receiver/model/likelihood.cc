// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/likelihood.h"
#include "kernels/simd.h"

#include <algorithm>

namespace gr::pucch {
namespace {

// After a step of this size, the next would be under 0.1 dB.
constexpr float settled_share = 0.15;

// The noise is what a Wiener fit leaves, and the signal is the rest. Each depends on the
// other, so this starts from a fit that takes every line whole, and iterates.
PUCCH_CLONES Levels levels_in(const Spectrum& spectrum)
{
    if (spectrum.energy == 0) {
        return { 0, 1 / max_snr };
    }
    const auto n_rx = static_cast<float>(spectrum.n_rx);
    const auto n_lines = static_cast<float>(spectrum.lines.size);
    const float rest = spectrum.rest_energy();
    const float rest_dimensions = std::max(spectrum.dimensions - n_lines, 1.0F);
    const float per_signal = 1 / spectrum.signal_energy;
    const float snr_of_noise = (rest_dimensions + n_lines) * per_signal;
    float energy = rest;
    float dimensions = rest_dimensions;
    float before = HUGE_VALF;
    for (int round = 0;; ++round) {
        const float snr =
            std::clamp(spectrum.energy * per_signal * dimensions / energy - snr_of_noise,
                       1 / max_snr,
                       max_snr);
        if (round == 2 ||
            std::abs(snr - std::exchange(before, snr)) < settled_share * snr) {
            return { energy / (dimensions * n_rx), snr };
        }
        energy = rest;
        dimensions = rest_dimensions;
        for (const auto& line : spectrum.lines) {
            const float left = 1 / ((1 + snr * line.gain) * (1 + snr * line.gain));
            energy += left * line.energy;
            dimensions += left;
        }
    }
}

} // namespace

Fits fit_dmrs(Receptions receptions, Scratch& scratch)
{
    const Fits fits = scratch.take<ModeFit>(receptions.size);
    for (int i = 0; i < fits.size; ++i) {
        const ModeFit* known = receptions[i].dmrs_fit;
        new (&fits[i])
            ModeFit(known != nullptr ? *known : ModeFit(receptions[i], scratch));
    }
    return fits;
}

Fits fit_signs(Receptions receptions,
               const Coding& coding,
               const float* signs,
               float snr,
               Scratch& scratch)
{
    const Span<const gr_complex*> patterns =
        patterns_of(receptions, coding, signs, scratch);
    const Fits fits = scratch.take<ModeFit>(receptions.size);
    for (int i = 0; i < fits.size; ++i) {
        new (&fits[i]) ModeFit(receptions[i], patterns[i], snr, nullptr, scratch);
    }
    return fits;
}

float Spectrum::rest_energy() const
{
    float in_lines = 0;
    for (const Line& line : lines) {
        in_lines += line.energy;
    }
    return std::max(energy - in_lines, energy * (1 / max_snr));
}

Spectrum spectrum_of(Fits fits, float snr, Scratch& scratch)
{
    int room = 0;
    for (const ModeFit& fit : fits) {
        room += fit.modes().size();
    }
    Spectrum spectrum{ scratch.list<Spectrum::Line>(room) };
    spectrum.n_rx = fits.front().reception().n_rx;
    for (ModeFit& fit : fits) {
        spectrum.energy += fit.received_energy();
        spectrum.dimensions += fit.dimensions();
        spectrum.signal_energy += fit.signal_energy();
        for (int m = 0, rank = fit.extend(snr); m < rank; ++m) {
            if (fit.pivot(m) > 0) {
                spectrum.lines.push_back(
                    { fit.modes().list[m].power * fit.pivot(m), fit.energy(m) });
            }
        }
    }
    return spectrum;
}

Levels measure_levels(Fits fits, float first_snr, Scratch scratch)
{
    // Each mode that is left out counts as noise. It holds under twice `negligible_mode`
    // times `thrift`, which is a 400th of the noise in all elements, unless they are few.
    // The levels on DMRS steer the search, and get every mode.
    const float dimensions = fits.front().dimensions() * static_cast<float>(fits.size);
    const float thrift =
        fits.front().is_on_dmrs() ? 1 : std::clamp(dimensions / 40, 1.0F, usual_excess);
    for (float snr = first_snr / thrift;;) {
        Scratch own = scratch;
        const Levels levels = levels_in(spectrum_of(fits, snr, own));
        const Modes& modes = fits.front().modes();
        const float next = levels.snr / thrift;
        if (!(next > 2 * snr) || modes.rank(next) == modes.rank(snr)) {
            return levels;
        }
        snr = next;
    }
}

float score(Receptions receptions, float explained_energy, float log_determinant)
{
    float energy = 0;
    int dimensions = 0;
    for (const Reception& reception : receptions) {
        energy += reception.energy;
        dimensions += reception.hop->shape->n_elements;
    }
    const float left = std::max(1 - explained_energy / energy, 0.1F / max_snr);
    return -static_cast<float>(receptions.front().n_rx) *
           (static_cast<float>(dimensions) * std::log(left) + log_determinant);
}

float score(Receptions receptions,
            const Coding& coding,
            const float* signs,
            float snr,
            Scratch scratch)
{
    float explained_energy = 0;
    float log_determinant = 0;
    for (ModeFit& fit : fit_signs(receptions, coding, signs, snr, scratch)) {
        for (int m = 0, rank = fit.extend(snr); m < rank; ++m) {
            explained_energy += fit.energy(m);
            log_determinant += std::log(snr * fit.modes().list[m].power * fit.pivot(m));
        }
    }
    return score(receptions, explained_energy, log_determinant);
}

} // namespace gr::pucch
