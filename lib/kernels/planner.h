// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <mutex>

namespace gr::pucch {

//! To be held while an FFTW plan is made or destroyed.
std::unique_lock<std::mutex> lock_planner();

} // namespace gr::pucch
