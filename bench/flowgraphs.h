// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Flowgraphs whose sources have to be C++, to keep a radio's pace or to lose samples as
// it does.

#include <gnuradio/pucch/detector.h>
#include <gnuradio/pucch/ofdm.h>
#include <gnuradio/pucch/ofdm_demodulator.h>
#include <gnuradio/pucch/slot_sync.h>
#include <gnuradio/top_block.h>

namespace gr::pucch {

//! Whole frames from each antenna in turn, which are played in a loop.
struct Recording {
    OfdmTiming timing;
    const gr_complex* samples;
    int n_rx;
    std::size_t length;
};

inline detector::sptr add_receiver(top_block& graph,
                                   const basic_block_sptr& source,
                                   const Recording& recording,
                                   const std::vector<User>& users,
                                   SyncMode mode)
{
    const Carrier& carrier = recording.timing.carrier();
    const double rate = recording.timing.sample_rate();
    SyncOptions options;
    options.mode = mode;
    auto receiver = detector::make(carrier, users, recording.n_rx);
    const std::vector<basic_block_sptr> chain = {
        source,
        slot_sync::make(carrier, users, rate, recording.n_rx, options),
        ofdm_demodulator::make(carrier, rate, recording.n_rx),
        receiver
    };
    for (std::size_t i = 1; i < chain.size(); ++i) {
        for (int antenna = 0; antenna < recording.n_rx; ++antenna) {
            graph.connect(chain[i - 1], antenna, chain[i], antenna);
        }
    }
    return receiver;
}

//! Plays the samples round and round, as fast as they are taken.
block_sptr loop_source(std::vector<gr_complex> samples);

//! For each slot; negative if it gave no PDU.
std::vector<double>
latencies_s(const Recording& recording, const std::vector<User>& users, int n_slots);

//! What became of the slots. The recording holds the user's test traffic of seed 0.
std::map<std::string, SlotCount>
soak(const Recording& recording, const User& user, SlotCount n_slots);

} // namespace gr::pucch
