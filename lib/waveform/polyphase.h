// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/carrier.h>

#include <vector>

namespace gr::pucch {

//! A rational resampler whose output n lies at the time of input n * down() / up().
class Polyphase
{
public:
    Polyphase(const Carrier& carrier, double rate_in, double rate_out);

    int up() const { return d_up; }
    int down() const { return d_down; }

    void push(const gr_complex* in, int count);
    //! Lets pull() give the outputs up to the last input.
    void finish();
    //! Writes up to `room` outputs, and says how many.
    int pull(gr_complex* out, int room);

private:
    int d_up;
    int d_down;
    int d_length;              // Of each phase's filter
    std::vector<float> d_taps; // Phase after phase
    std::vector<gr_complex> d_input;
    std::size_t d_first = 0; // Of the next output's inputs
    int d_phase = 0;
};

} // namespace gr::pucch
