// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "sync/synchronizer.h"
#include <gnuradio/pucch/slot_sync.h>

#include <boost/circular_buffer.hpp>

#include <mutex>

namespace gr::pucch {
namespace {

constexpr std::size_t remembered_slots = 4096;
// A resampler moves tags by up to a sample or two.
constexpr std::int64_t tag_tolerance = 2;

// gr-uhd's rx_time: whole seconds and a fraction.
std::optional<std::int64_t> to_sample_index(const pmt::pmt_t& time, double sample_rate)
{
    if (!pmt::is_tuple(time) || pmt::length(time) != 2) {
        return std::nullopt;
    }
    const pmt::pmt_t whole = pmt::tuple_ref(time, 0);
    const pmt::pmt_t fraction = pmt::tuple_ref(time, 1);
    if (!(pmt::is_uint64(whole) || pmt::is_integer(whole)) || !pmt::is_real(fraction)) {
        return std::nullopt;
    }
    const long double seconds =
        pmt::to_double(fraction) + (pmt::is_uint64(whole)
                                        ? static_cast<long double>(pmt::to_uint64(whole))
                                        : static_cast<long double>(pmt::to_long(whole)));
    if (!(std::abs(seconds * sample_rate) < 0x1p62)) {
        return std::nullopt;
    }
    return std::llround(seconds * sample_rate);
}

pmt::pmt_t to_pmt(const SyncStatus& status)
{
    pmt::pmt_t dict = pmt::make_dict();
    for (const auto& [key, value] :
         { std::pair("locked", pmt::from_bool(status.locked)),
           { "timing_offset_s", pmt::from_double(status.timing_offset_s) },
           { "cfo_hz", pmt::from_double(status.cfo_hz) },
           { "clock_ppm", pmt::from_double(status.clock_ppm) },
           { "slots", pmt::from_long(status.slots) },
           { "slots_dropped", pmt::from_long(status.slots_dropped) },
           { "locks", pmt::from_long(status.locks) },
           { "gaps", pmt::from_long(status.gaps) } }) {
        dict = pmt::dict_add(dict, pmt::intern(key), value);
    }
    return dict;
}

} // namespace

class slot_sync_impl : public slot_sync
{
public:
    slot_sync_impl(const OfdmTiming& timing,
                   const std::vector<User>& users,
                   int n_rx,
                   const SyncOptions& options)
        : gr::block("slot_sync", sample_streams(n_rx), sample_streams(n_rx)),
          d_timing(timing),
          d_follows_slot_tags(options.mode == SyncMode::none),
          d_sync(timing, users, n_rx, options),
          d_slot(n_rx)
    {
        set_tag_propagation_policy(TPP_DONT);
        widen_input_buffers(*this, timing);
        widen_sample_buffers(*this, timing);
        message_port_register_out(d_status_port);
    }

    SyncStatus status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    std::optional<SyncLock> first_lock() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_first_lock;
    }

    void start_from(const SyncLock& lock) override { d_sync.start_from(lock); }

    std::optional<std::int64_t> input_item_of(SlotCount slot) const override
    {
        const std::lock_guard lock(d_mutex);
        const auto found =
            std::find_if(d_starts.rbegin(), d_starts.rend(), [&](const auto& start) {
                return start.first == slot;
            });
        return found == d_starts.rend() ? std::nullopt : std::optional(found->second);
    }

    // A restart empties the buffers, so only a tag can say where the stream goes on.
    bool start() override
    {
        d_awaits_tag = d_first_tag && nitems_read(0) == 0;
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        const int needed = !d_needs_input || input_has_ended(*this) ? 0 : 1;
        std::fill(ninput_items_required.begin(), ninput_items_required.end(), needed);
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int available = *std::min_element(ninput_items.begin(), ninput_items.end());
        const auto times = time_tags(available);
        int consumed = 0;
        int produced = 0;
        while (produced < noutput_items) {
            const int room = noutput_items - produced;
            const int sent = d_sent < d_slot[0].size()
                                 ? flush(output_items, produced, room)
                                 : send_slot(output_items, produced, room);
            d_needs_input = sent == 0;
            if (!d_needs_input) {
                produced += sent;
            } else if (consumed < available) {
                consumed += feed(input_items, consumed, available, times);
            } else if (consumed + produced > 0 || !input_has_ended(*this)) {
                break;
            } else if (!end_run()) {
                report();
                return WORK_DONE;
            }
        }
        consume_each(consumed);
        report();
        return produced;
    }

private:
    std::map<int, std::int64_t> time_tags(int available)
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, available, d_time_key);
        std::map<int, std::int64_t> times;
        for (const tag_t& tag : tags) {
            if (const auto index = to_sample_index(tag.value, d_timing.sample_rate())) {
                times[static_cast<int>(tag.offset - nitems_read(0))] = *index;
            }
        }
        if (d_follows_slot_tags) {
            get_tags_in_window(tags, 0, 0, available, slot_tag());
            for (const auto& [item, slot] : slot_starts(tags, nitems_read(0))) {
                times.emplace(item, index_of(slot, item));
            }
        }
        return times;
    }

    // Counted from the first tagged slot, so that tags show gaps and renumber nothing.
    std::int64_t index_of(SlotCount slot, int item)
    {
        if (!d_first_tag) {
            d_first_tag.emplace(slot, d_sync.next_index() + item);
        }
        const auto [first_slot, first_index] = *d_first_tag;
        const bool has_wrapped = first_slot - slot > max_slot_count / 2;
        return first_index + d_timing.start(slot + (has_wrapped ? max_slot_count : 0)) -
               d_timing.start(first_slot);
    }

    // False if it had ended already, and so has given up all its slots.
    bool end_run()
    {
        d_sync.end_run();
        return !std::exchange(d_run_has_ended, true);
    }

    // A new tag does not always mean a gap.
    int feed(const gr_vector_const_void_star& inputs,
             int first,
             int available,
             const std::map<int, std::int64_t>& times)
    {
        const auto tag = times.find(first);
        const auto next = times.upper_bound(first);
        const int to_next_tag = (next == times.end() ? available : next->first) - first;

        d_awaits_tag &= tag == times.end();
        if (d_awaits_tag) {
            return to_next_tag;
        }
        const std::int64_t index = tag != times.end() ? tag->second : d_sync.next_index();
        if (std::abs(index - d_sync.next_index()) > tag_tolerance || d_run_has_ended) {
            if (end_run()) {
                return 0;
            }
            d_sync.start_run(index);
            d_run_has_ended = false;
        }
        d_index_of_item_0 =
            d_sync.next_index() - static_cast<std::int64_t>(nitems_read(0)) - first;
        const int count = std::min(to_next_tag, d_sync.room());
        std::vector<const gr_complex*> antennas;
        for (const void* input : inputs) {
            antennas.push_back(static_cast<const gr_complex*>(input) + first);
        }
        d_sync.push(antennas, count);
        return count;
    }

    // Returns how many samples it wrote. A slot that does not fit waits in d_slot.
    int send_slot(gr_vector_void_star& outputs, int first, int room)
    {
        const auto slot = d_sync.next_slot();
        if (!slot) {
            return 0;
        }
        const bool fits = slot->length <= room;
        for (unsigned antenna = 0; antenna < d_slot.size(); ++antenna) {
            add_item_tag(antenna,
                         nitems_written(antenna) + first,
                         slot_tag(),
                         pmt::from_long(slot->count % max_slot_count));
            if (!fits) {
                d_slot[antenna].resize(slot->length);
                d_sent = 0;
            }
            d_sync.cut(*slot,
                       antenna,
                       fits ? static_cast<gr_complex*>(outputs[antenna]) + first
                            : d_slot[antenna].data());
        }
        const std::lock_guard lock(d_mutex);
        d_starts.push_back({ slot->count, slot->first_sample - d_index_of_item_0 });
        d_status = d_sync.status();
        return fits ? slot->length : flush(outputs, first, room);
    }

    int flush(gr_vector_void_star& outputs, int first, int room)
    {
        const int count = std::min(room, static_cast<int>(d_slot[0].size() - d_sent));
        for (std::size_t antenna = 0; antenna < d_slot.size(); ++antenna) {
            std::copy_n(&d_slot[antenna][d_sent],
                        count,
                        static_cast<gr_complex*>(outputs[antenna]) + first);
        }
        d_sent += count;
        return count;
    }

    void report()
    {
        {
            const std::lock_guard lock(d_mutex);
            d_status = d_sync.status();
            d_first_lock = d_sync.first_lock();
        }
        if (std::exchange(d_revision, d_sync.revision()) != d_sync.revision()) {
            message_port_pub(d_status_port, to_pmt(d_sync.status()));
        }
    }

    const pmt::pmt_t d_status_port = pmt::intern("status");
    const pmt::pmt_t d_time_key = pmt::intern("rx_time");
    OfdmTiming d_timing;
    bool d_follows_slot_tags;
    std::optional<std::pair<SlotCount, std::int64_t>>
        d_first_tag; // And its sample's index

    bool d_awaits_tag = false;
    Synchronizer d_sync;
    Antennas d_slot; // The one on its way out
    std::size_t d_sent = 0;
    bool d_needs_input = true;
    bool d_run_has_ended = false;
    std::int64_t d_index_of_item_0 = 0;
    std::int64_t d_revision = 0;

    mutable std::mutex d_mutex;
    SyncStatus d_status;
    std::optional<SyncLock> d_first_lock;
    boost::circular_buffer<std::pair<SlotCount, std::int64_t>> d_starts{
        remembered_slots
    };
};

slot_sync::sptr slot_sync::make(const Carrier& carrier,
                                const std::vector<User>& users,
                                std::optional<double> sample_rate,
                                int n_rx,
                                const SyncOptions& options)
{
    return gnuradio::make_block_sptr<slot_sync_impl>(
        OfdmTiming(carrier, sample_rate), users, n_rx, options);
}

} // namespace gr::pucch
