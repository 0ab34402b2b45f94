// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu_writer.h"
#include "blocks/streams.h"
#include "blocks/user_schedule.h"
#include <gnuradio/pucch/detector.h>

#include <atomic>

namespace gr::pucch {

class detector_impl : public detector
{
public:
    detector_impl(const Carrier& carrier,
                  const std::vector<User>& users,
                  int n_rx,
                  const ReceiverOptions& options,
                  SlotCount first_slot)
        : gr::sync_block("detector", grid_streams(carrier, n_rx), no_streams()),
          d_receiver(carrier, {}, options),
          // A trial receiver also works out the thresholds, on the caller's thread.
          d_schedule(users,
                     [=](const auto& all) {
                         validate(carrier, all);
                         Receiver(carrier, expected_of(all), options).prepare(n_rx);
                     }),
          d_cursor(carrier, first_slot),
          d_grids(std::size_t{ 1 } * n_rx * carrier.symbols_per_slot() *
                  carrier.n_subcarriers())
    {
        message_port_register_out(d_results_port);
        message_port_register_in(pmt::intern("configure"));
        set_msg_handler(pmt::intern("configure"),
                        guarded(d_logger, "configure", [this](const pmt::pmt_t& dict) {
                            d_schedule.handle(dict);
                        }));
    }

    void set_users(const std::vector<User>& users, SlotCount slot_count) override
    {
        d_schedule.set_users(users, slot_count);
    }

    void set_resource(const std::string& user,
                      const Resource& resource,
                      SlotCount slot_count) override
    {
        d_schedule.set_resource(user, resource, slot_count);
    }

    void set_listener(Listener listener) override { d_listener = std::move(listener); }
    SlotCount slots_processed() const override { return d_processed; }
    SlotCount slots_lost() const override { return d_lost; }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& /*output_items*/) override
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, noutput_items, slot_tag());
        const auto starts = slot_starts(tags, nitems_read(0));
        const std::ptrdiff_t width = d_receiver.carrier().n_subcarriers();
        const std::ptrdiff_t n_symbols = d_receiver.carrier().symbols_per_slot();
        const auto n_rx = static_cast<int>(input_items.size());
        for (int i = 0; i < noutput_items; ++i, d_cursor.advance()) {
            d_cursor.follow(starts, i);
            for (int antenna = 0; antenna < n_rx; ++antenna) {
                std::copy_n(static_cast<const gr_complex*>(input_items[antenna]) +
                                i * width,
                            width,
                            &d_grids[(antenna * n_symbols + d_cursor.symbol()) * width]);
            }
            if (d_cursor.at_last_symbol()) {
                detect(d_cursor.slot(), n_rx);
            }
        }
        return noutput_items;
    }

private:
    void detect(SlotCount slot, int n_rx)
    {
        if (auto users = d_schedule.advance(slot)) {
            d_users = std::move(*users);
            d_receiver.set_users(expected_of(d_users));
            d_writers.clear();
            for (const User& user : d_users) {
                d_writers.emplace_back(user.name);
            }
        }
        d_lost += std::max<SlotCount>(slot - d_next_slot.value_or(slot), 0);
        d_next_slot = slot + 1;

        const std::vector<Result>& results =
            d_receiver.detect(d_grids.data(), n_rx, slot);
        if (!pmt::is_null(message_subscribers(d_results_port))) {
            publish(slot, results);
        }
        for (std::size_t i = 0; i < results.size(); ++i) {
            if (results[i].occasion && d_listener) {
                d_listener(d_users[i].name, slot, results[i]);
            }
        }
        ++d_processed;
    }

    // All are made first, so that the subscriber wakes once.
    void publish(SlotCount slot, const std::vector<Result>& results)
    {
        const pmt::pmt_t when = slot_entries(d_receiver.carrier(), slot);
        for (std::size_t i = 0; i < results.size(); ++i) {
            if (results[i].occasion) {
                d_pdus.push_back(d_writers[i].write(when, results[i]));
            }
        }
        for (pmt::pmt_t& pdu : d_pdus) {
            message_port_pub(d_results_port, std::move(pdu));
        }
        d_pdus.clear();
    }

    const pmt::pmt_t d_results_port = pmt::intern("results");
    Receiver d_receiver;
    UserSchedule d_schedule;
    std::vector<User> d_users;
    std::vector<ResultWriter> d_writers; // For each user
    std::vector<pmt::pmt_t> d_pdus;
    SlotCursor d_cursor;
    std::vector<gr_complex> d_grids;
    Listener d_listener;
    std::optional<SlotCount> d_next_slot;
    std::atomic<SlotCount> d_processed = 0;
    std::atomic<SlotCount> d_lost = 0;
};

detector::sptr detector::make(const Carrier& carrier,
                              const std::vector<User>& users,
                              int n_rx,
                              const ReceiverOptions& options,
                              SlotCount first_slot)
{
    return gnuradio::make_block_sptr<detector_impl>(
        carrier, users, n_rx, options, first_slot);
}

} // namespace gr::pucch
