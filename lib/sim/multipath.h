// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sequence/random.h"
#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/channel.h>

namespace gr::pucch {

/*!
 * A channel applied to samples, from one antenna to one antenna.
 *
 * Each tap fades as a sum of sinusoids, and lies at its exact delay through a windowed
 * sinc. The impulse response is computed at regular knots and interpolated between them.
 * The output does not depend on how the samples are cut into calls.
 */
class Multipath
{
public:
    Multipath(const Channel& channel,
              double sample_rate,
              Random random,
              int least_latency = 0);

    //! The output lags by this many samples, since a sinc and an early tap look ahead.
    int latency() const { return d_latency; }

    void set_doppler_hz(double doppler_hz) { d_doppler_hz = doppler_hz; }
    void set_noise_power(double power) { d_noise_amplitude = std::sqrt(power); }

    //! New fading, and silence before the next sample.
    void restart(Random& random);

    void process(const gr_complex* in, int count, gr_complex* out);

private:
    struct Sinusoid {
        double cosine; // Of its angle of arrival
        double turns;
    };
    struct Path {
        std::vector<float> pulse;
        std::vector<Sinusoid> sinusoids; // None if it does not fade
    };

    std::vector<gr_complex> response() const;
    void next_knot();
    void filter(const gr_complex* in, int count, gr_complex* out);

    double d_sample_rate;
    double d_doppler_hz;
    double d_cfo_turns; // Per sample
    double d_noise_amplitude;
    Random d_random;
    int d_latency;
    std::vector<Path> d_paths;
    std::vector<gr_complex> d_from; // The responses at the last knot and the next
    std::vector<gr_complex> d_to;
    int d_knot_length = 0;
    int d_since_knot = 0;
    std::complex<double> d_carrier = 1.0;
    std::vector<gr_complex>
        d_input; // Starts with as much history as the response is long
};

} // namespace gr::pucch
