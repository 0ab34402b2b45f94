// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/long_fft.h"
#include "kernels/planner.h"

#include <fftw3.h>


namespace gr::pucch {

LongFft::LongFft(int size, Direction direction) : d_data(size)
{
    const auto lock = lock_planner();
    auto* data = reinterpret_cast<fftwf_complex*>(d_data.data());
    const int sign = direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD;
    d_plan.reset(fftwf_plan_dft_1d(size, data, data, sign, FFTW_ESTIMATE),
                 [](fftwf_plan plan) {
                     const auto destroying = lock_planner();
                     fftwf_destroy_plan(plan);
                 });
}

void LongFft::execute() { fftwf_execute(d_plan.get()); }

} // namespace gr::pucch
