// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu_writer.h"
#include "blocks/slot_reader.h"
#include "blocks/user_schedule.h"
#include "config/require.h"
#include "receiver/search/decoder.h"
#include <gnuradio/block_registry.h>
#include <gnuradio/pucch/detector.h>

#include <atomic>

namespace gr::pucch {

class detector_impl : public detector, public SlotReader
{
public:
    detector_impl(const Carrier& carrier,
                  const std::vector<User>& users,
                  int n_rx,
                  const ReceiverOptions& options,
                  SlotCount first_slot)
        : gr::sync_block("detector", grid_streams(carrier, n_rx), no_streams()),
          SlotReader(carrier, n_rx, first_slot),
          d_carrier(carrier),
          d_n_rx(n_rx),
          d_options(options),
          d_receiver(carrier, {}, options),
          d_schedule(users, [this](const auto& all) { check(all, this->options()); })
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

    void set_false_alarm(double false_alarm) override
    {
        ReceiverOptions changed = options();
        if (std::exchange(changed.false_alarm, false_alarm) != false_alarm) {
            check(d_schedule.users_at(max_slot_count), changed);
            const std::lock_guard lock(d_mutex);
            d_options = changed;
            d_has_new_options = true;
        }
    }

    void set_listener(Listener listener) override { d_listener = std::move(listener); }
    SlotCount slots_processed() const override { return d_processed; }
    SlotCount slots_lost() const override { return d_lost; }


private:
    ReceiverOptions options() const
    {
        const std::lock_guard lock(d_mutex);
        return d_options;
    }

    // A trial receiver also works out the thresholds, on the caller's thread.
    void check(const std::vector<User>& users, const ReceiverOptions& options) const
    {
        warn_of_collisions(d_logger, d_carrier, users);
        const std::vector<User> listed = listed_users(users);
        try {
            Receiver(d_carrier, expected_of(listed), options).prepare(d_n_rx);
        } catch (const std::invalid_argument&) { // It knows the users only by number
            validate(options);
            for (const User& user : listed) {
                within(fmt::format("user '{}'", user.name),
                       [&] { Decoder(d_carrier, user.resource, user.size, options); });
            }
            throw;
        }
    }

    // An exception would end this thread, and leave the rest of the flowgraph waiting.
    void tell_listener(const std::string& user, SlotCount slot, const Result& result)
    {
        try {
            d_listener(user, slot, result);
        } catch (const std::exception& error) {
            if (std::exchange(d_listener_error, error.what()) != error.what()) {
                d_logger->error("the listener failed: {}", error.what());
            }
        }
    }

    void read_slot(const SlotGrids& grids, SlotCount slot) override
    {
        if (d_has_new_options.exchange(false)) {
            d_receiver = Receiver(d_carrier, expected_of(d_users), options());
        }
        if (auto users = d_schedule.advance(slot)) {
            d_users = listed_users(std::move(*users));
            d_receiver.set_users(expected_of(d_users));
            d_writers.clear();
            for (const User& user : d_users) {
                d_writers.emplace_back(user.name);
            }
        }
        d_lost += std::max<SlotCount>(slot - d_next_slot.value_or(slot), 0);
        d_next_slot = slot + 1;

        const std::vector<Result>& results =
            d_receiver.detect(grids.elements, d_n_rx, slot);
        if (!pmt::is_null(message_subscribers(d_results_port))) {
            write_pdus(slot, results);
            publish();
        }
        for (std::size_t i = 0; i < results.size(); ++i) {
            if (results[i].occasion && d_listener) {
                tell_listener(d_users[i].name, slot, results[i]);
            }
        }
        ++d_processed;
    }

    void write_pdus(SlotCount slot, const std::vector<Result>& results)
    {
        const pmt::pmt_t when = slot_entries(d_carrier, slot);
        for (std::size_t i = 0; i < results.size(); ++i) {
            if (results[i].occasion) {
                d_pdus.push_back(d_writers[i].write(when, results[i]));
            }
        }
    }

    // As message_port_pub(), but each subscriber is looked up and woken once for all.
    void publish()
    {
        for (pmt::pmt_t list = message_subscribers(d_results_port); pmt::is_pair(list);
             list = pmt::cdr(list)) {
            const auto block = global_block_registry.block_lookup(pmt::caar(list));
            const pmt::pmt_t port = pmt::cdar(list);
            for (const pmt::pmt_t& pdu : d_pdus) {
                block->insert_tail(port, pdu);
            }
        }
        d_pdus.clear();
    }

    const pmt::pmt_t d_results_port = pmt::intern("results");
    const Carrier d_carrier;
    const int d_n_rx;
    mutable std::mutex d_mutex;
    ReceiverOptions d_options;
    std::atomic<bool> d_has_new_options = false;
    Receiver d_receiver;
    UserSchedule d_schedule;
    std::vector<User> d_users;
    std::vector<ResultWriter> d_writers; // For each user
    std::vector<pmt::pmt_t> d_pdus;

    Listener d_listener;
    std::string d_listener_error; // The last, which is not logged again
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
