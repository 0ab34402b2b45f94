// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/ofdm.h>
#include <gnuradio/pucch/user.h>

namespace gr::pucch {

//! Whole frames from each antenna in turn, which are played in a loop.
struct Recording {
    OfdmTiming timing;
    const gr_complex* samples;
    int n_rx;
    std::size_t length;
};

//! For each slot; negative if it gave no PDU.
std::vector<double>
latencies_s(const Recording& recording, const std::vector<User>& users, int n_slots);

} // namespace gr::pucch
