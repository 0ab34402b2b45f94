// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <volk/volk_alloc.hh>

#include <memory>

struct fftwf_plan_s;

namespace gr::pucch {

//! An in-place transform. gr::fft measures to choose its plan, which at a frame's length
//! takes minutes.
class LongFft
{
public:
    enum class Direction { forward, backward };
    LongFft(int size, Direction direction);

    volk::vector<gr_complex>& data() { return d_data; }
    void execute();

private:
    volk::vector<gr_complex> d_data;
    std::shared_ptr<fftwf_plan_s> d_plan;
};

} // namespace gr::pucch
