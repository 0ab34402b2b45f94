// SPDX-License-Identifier: GPL-3.0-or-later
// A radio's stream with overflows, through the receiver's blocks, with every slot
// accounted for.
#include "flowgraphs.h"
#include "sequence/random.h"

namespace gr::pucch {
namespace {

// Plays a recording in a loop, and now and then loses samples as gr-uhd does: with a new
// rx_time.
class DroppingSource : public gr::sync_block
{
public:
    DroppingSource(const Recording& recording, SlotCount n_slots)
        : gr::sync_block("dropping_source",
                         io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          is_whole(n_slots, true),
          d_recording(recording),
          d_slot_length(recording.timing.slot_length(0)),
          d_end(n_slots * d_slot_length)
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        if (d_next == d_end) {
            return WORK_DONE;
        }
        if (d_next == d_run_end) {
            start_run();
        }
        const auto length = static_cast<std::int64_t>(d_recording.length);
        const auto count = std::min<std::int64_t>(
            { noutput_items, d_run_end - d_next, length - d_next % length });
        std::copy_n(d_recording.samples + d_next % length,
                    count,
                    static_cast<gr_complex*>(output_items[0]));
        d_next += count;
        return static_cast<int>(count);
    }

    std::vector<bool> is_whole;
    SlotCount n_drops = 0;

private:
    std::int64_t up_to(std::int64_t slots)
    {
        return 3 + std::llround(d_random.uniform() *
                                static_cast<double>(slots * d_slot_length));
    }

    void start_run()
    {
        if (d_next > 0) {
            const std::int64_t first = std::exchange(d_next, d_next + up_to(20));
            std::fill(is_whole.begin() + first / d_slot_length,
                      is_whole.begin() + (d_next - 1) / d_slot_length + 1,
                      false);
            ++n_drops;
        }
        const std::int64_t rate = std::llround(d_recording.timing.sample_rate());
        add_item_tag(0,
                     nitems_written(0),
                     pmt::intern("rx_time"),
                     pmt::make_tuple(pmt::from_uint64(d_next / rate),
                                     pmt::from_double(static_cast<double>(d_next % rate) /
                                                      static_cast<double>(rate))));
        d_run_end = d_next + d_slot_length + up_to(2000);
        d_run_end = d_run_end + 30 * d_slot_length > d_end ? d_end : d_run_end;
    }

    Recording d_recording;
    std::int64_t d_slot_length;
    std::int64_t d_end;
    std::int64_t d_next = 0;
    std::int64_t d_run_end = 0;
    Random d_random{ 0 };
};

} // namespace

std::map<std::string, SlotCount>
soak(const Recording& recording, const User& user, SlotCount n_slots)
{
    const auto source = gnuradio::make_block_sptr<DroppingSource>(recording, n_slots);
    const auto graph = make_top_block("soak");
    const auto receiver =
        add_receiver(*graph, source, recording, { user }, SyncMode::timed);
    const auto loop =
        static_cast<SlotCount>(recording.length) / recording.timing.slot_length(0);
    std::map<std::string, SlotCount> counts;
    std::vector<bool> is_reported(n_slots);
    receiver->set_listener(
        [&](const std::string& /*name*/, SlotCount slot, const Result& result) {
            const auto sent = test_uci(user, 0, slot % loop, 0);
            const char* outcome = sent ? "decoded" : "empty";
            const char* mistake = !sent               ? "false alarms"
                                  : result.detected() ? "wrong"
                                                      : "missed";
            ++counts[is_reported.at(slot) ? "reported twice"
                     : result.uci == sent ? outcome
                                          : mistake];
            is_reported[slot] = true;
        });
    graph->run();
    counts["lost"] = receiver->slots_lost();
    counts["drops"] = source->n_drops;
    for (SlotCount slot = 0; slot < n_slots; ++slot) {
        counts["whole but lost"] += source->is_whole[slot] && !is_reported[slot] ? 1 : 0;
    }
    return counts;
}

} // namespace gr::pucch
