// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sequence/random.h"
#include "virtual_usrp/radio.h"

namespace gr::pucch::virtual_usrp {

using Samples = std::vector<std::complex<float>>;

//! What happens to a signal between the transmitter's wire and the receiver's.
class Path
{
public:
    //! How many of the transmitter's samples past its end propagate() reads.
    static constexpr int reach = 64;

    explicit Path(const Radio& radio);

    //! Takes up `count` samples of the receiver, the first of which was sent at
    //! `air_time` and comes `elapsed_s` after the stream began. `chain` gives the rate
    //! and passband.
    void
    propagate(const Chain& chain, double air_time, double elapsed_s, std::int64_t count);
    //! Those samples, as one channel gives them.
    void receive(std::size_t channel, std::complex<float>* out);

private:
    void keep_passband(const Chain& chain);
    void interpolate(double start, double step);
    void add_noise(float level, std::complex<float>* out);

    const Radio& d_radio;
    Air& d_air;
    Random d_random;
    Samples d_noise;
    Samples d_sent;
    Samples d_signal;
    double d_elapsed_s = 0;
    double d_phase_noise = 0; // In turns
};

} // namespace gr::pucch::virtual_usrp
