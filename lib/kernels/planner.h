// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fft/fft.h>

#include <mutex>
#include <type_traits>

namespace gr::pucch {

//! The mutex is Boost's before GNU Radio 3.10.3, and the standard one from then on.
using PlannerLock =
    std::unique_lock<std::remove_reference_t<decltype(fft::planner::mutex())>>;

//! To be held while an FFTW plan is made or destroyed.
PlannerLock lock_planner();

} // namespace gr::pucch
