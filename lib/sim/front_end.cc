// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/front_end.h"
#include "sim/levels.h"

namespace gr::pucch {

FrontEnd::FrontEnd(double sample_rate, int n_rx, Random random)
    : d_sample_rate(sample_rate), d_random(random), d_tones(n_rx)
{
    for (auto& tone : d_tones) {
        tone = phasor(d_random.uniform());
    }
}

void FrontEnd::configure(const Impairments& with, double tone_unit)
{
    d_tone_step = phasor(with.tone_hz.value_or(0) / d_sample_rate);
    d_tone_amplitude = with.tone_db ? std::sqrt(tone_unit * power_of(*with.tone_db)) : 0;
    // This scales the real part of a Gaussian, whose variance is a half.
    d_phase_step_turns =
        std::sqrt(with.phase_noise_hz.value_or(0) / (pi * d_sample_rate));
    d_image = with.image_db ? static_cast<float>(amplitude_of(*with.image_db)) : 0;
}

void FrontEnd::process(const std::vector<gr_complex*>& antennas, int count)
{
    if (d_tone_amplitude > 0) {
        add_tone(antennas, count);
    }
    if (d_phase_step_turns > 0) {
        add_phase_noise(antennas, count);
    }
    if (d_image > 0) {
        for (gr_complex* samples : antennas) {
            std::transform(samples, samples + count, samples, [&](gr_complex x) {
                return x + d_image * std::conj(x);
            });
        }
    }
}

// In double precision the level drifts by less than 0.1 dB in 10^13 samples.
void FrontEnd::add_tone(const std::vector<gr_complex*>& antennas, int count)
{
    for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
        std::complex<double> tone = d_tones[antenna];
        for (int n = 0; n < count; ++n, tone *= d_tone_step) {
            antennas[antenna][n] += gr_complex(d_tone_amplitude * tone);
        }
        d_tones[antenna] = tone;
    }
}

void FrontEnd::add_phase_noise(const std::vector<gr_complex*>& antennas, int count)
{
    for (int n = 0; n < count; ++n) {
        d_phase_turns += d_phase_step_turns * d_random.gaussian().real();
        const gr_complex turn(phasor(d_phase_turns));
        for (gr_complex* samples : antennas) {
            samples[n] *= turn;
        }
    }
}

} // namespace gr::pucch
