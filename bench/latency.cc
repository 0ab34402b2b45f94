// SPDX-License-Identifier: GPL-3.0-or-later
// The time from a slot's last sample to its last PDU, in a flowgraph that is fed at a
// radio's pace.
#include "flowgraphs.h"


#include <chrono>
#include <thread>

namespace gr::pucch {
namespace {

using Clock = std::chrono::steady_clock;

constexpr int packets_per_slot = 8;

class PacedSource : public gr::sync_block
{
public:
    PacedSource(const Recording& recording, int n_slots)
        : gr::sync_block(
              "paced_source",
              io_signature::make(0, 0, 0),
              io_signature::make(recording.n_rx, recording.n_rx, sizeof(gr_complex))),
          ends(n_slots),
          d_recording(recording),
          d_packet(recording.timing.slot_length(0) / packets_per_slot)
    {
        set_output_multiple(d_packet);
        set_min_output_buffer(16L * packets_per_slot * d_packet);
    }

    int work(int /*noutput_items*/,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        if (d_count == ends.size() * packets_per_slot) {
            return WORK_DONE;
        }
        d_start = d_count == 0 ? Clock::now() : d_start;
        const gr_complex* samples =
            d_recording.samples + d_count * d_packet % d_recording.length;
        const std::chrono::duration<double> elapsed(
            static_cast<double>((d_count + 1) * d_packet) /
            d_recording.timing.sample_rate());
        // A source that falls behind does not excuse the delay.
        const auto due = ends[d_count++ / packets_per_slot] =
            d_start + std::chrono::duration_cast<Clock::duration>(elapsed);
        std::this_thread::sleep_until(due);
        for (void* out : output_items) {
            std::copy_n(std::exchange(samples, samples + d_recording.length),
                        d_packet,
                        static_cast<gr_complex*>(out));
        }
        return d_packet;
    }

    std::vector<Clock::time_point> ends;

private:
    Recording d_recording;
    int d_packet;
    std::size_t d_count = 0;
    Clock::time_point d_start;
};

class Stopwatch : public gr::block
{
public:
    explicit Stopwatch(int n_slots)
        : gr::block(
              "stopwatch", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          arrivals(n_slots)
    {
        message_port_register_in(pmt::intern("in"));
        set_msg_handler(pmt::intern("in"),
                        [this, key = pmt::intern("slot_count")](const pmt::pmt_t& pdu) {
                            arrivals.at(pmt::to_long(pmt::dict_ref(
                                pmt::car(pdu), key, pmt::PMT_NIL))) = Clock::now();
                        });
    }

    std::vector<Clock::time_point> arrivals;
};

} // namespace

std::vector<double>
latencies_s(const Recording& recording, const std::vector<User>& users, int n_slots)
{

    const auto source = gnuradio::make_block_sptr<PacedSource>(recording, n_slots);
    const auto stopwatch = gnuradio::make_block_sptr<Stopwatch>(n_slots);
    const auto graph = make_top_block("latency");
    graph->msg_connect(add_receiver(*graph, source, recording, users, SyncMode::none),
                       "results",
                       stopwatch,
                       "in");
    graph->run();
    std::vector<double> seconds(n_slots);
    for (int slot = 0; slot < n_slots; ++slot) {
        seconds[slot] =
            std::chrono::duration<double>(stopwatch->arrivals[slot] - source->ends[slot])
                .count();
    }
    return seconds;
}

} // namespace gr::pucch
