// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sequence/random.h"
#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/impairments.h>

namespace gr::pucch {

/*!
 * The impairments that act on samples: a tone, phase noise and I/Q imbalance. The samples
 * r[n] of antenna a become
 *
 *     x[n] + image conj(x[n]),  x[n] = exp(j phi[n]) (r[n] + A exp(j (w n + theta[a]))).
 *
 * The tone's phases theta are drawn once. The phase phi walks with a variance of 2 pi
 * phase_noise_hz each second, which gives a Lorentzian line of that full width. The
 * output does not depend on how the samples are cut into calls.
 */
class FrontEnd
{
public:
    FrontEnd(double sample_rate, int n_rx, Random random);

    static bool is_needed(const Impairments& with)
    {
        return with.tone_db || with.phase_noise_hz || with.image_db;
    }

    //! Keeps the phases. A tone of 0 dB has the power `tone_unit` in each sample.
    void configure(const Impairments& with, double tone_unit);
    //! In place, on `count` samples of each antenna.
    void process(const std::vector<gr_complex*>& antennas, int count);

private:
    void add_tone(const std::vector<gr_complex*>& antennas, int count);
    void add_phase_noise(const std::vector<gr_complex*>& antennas, int count);

    double d_sample_rate;
    Random d_random;
    std::vector<std::complex<double>>
        d_tones; // Each antenna's next sample, at unit power
    std::complex<double> d_tone_step = 1;
    double d_tone_amplitude = 0;
    double d_phase_turns = 0;
    double d_phase_step_turns = 0;
    float d_image = 0;
};

} // namespace gr::pucch
