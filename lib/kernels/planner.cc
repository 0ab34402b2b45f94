// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/planner.h"

// Present exactly where GNU Radio uses FFTW's threads.
extern "C" __attribute__((weak, visibility("default"))) int fftwf_init_threads();

namespace gr::pucch {

// FFTW sets its planner up at the first plan. Without the threads that GNU Radio would
// have asked for by then, it would refuse the user's stored wisdom, and GNU Radio would
// replace it.
PlannerLock lock_planner()
{
    PlannerLock lock(fft::planner::mutex());
    if (fftwf_init_threads != nullptr) {
        fftwf_init_threads();
    }
    return lock;
}

} // namespace gr::pucch
