// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu.h"
#include "blocks/pdu_writer.h"
#include "blocks/slot_reader.h"
#include "blocks/user_schedule.h"
#include "config/require.h"
#include "link/procedure.h"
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
                  SlotCount first_slot,
                  const PduOptions& pdus)
        : gr::sync_block("detector", grid_streams(carrier, n_rx), no_streams()),
          SlotReader(carrier, n_rx, first_slot),
          d_carrier(carrier),
          d_n_rx(n_rx),
          d_pdu_options(pdus),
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
        message_port_register_in(pmt::intern("dci"));
        set_msg_handler(pmt::intern("dci"),
                        guarded(d_logger, "dci", [this](const pmt::pmt_t& message) {
                            take_dci(message);
                        }));
        take_changes(first_slot);
        d_receiver.prepare(
            n_rx); // A radio would overflow while the first slot waits for it
    }

    void expect(const std::string& user,
                SlotCount slot_count,
                int n_harq_ack,
                const Dci& dci) override
    {
        require_slot(slot_count);
        validate(dci);
        const std::lock_guard lock(d_mutex);
        require_range<std::size_t>(
            "DCIs waiting for their slot", d_expected.size() + 1, 1, max_expected);
        d_expected.emplace(slot_count, Expected{ user, n_harq_ack, dci });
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
    static constexpr std::size_t max_expected = 65536;

    struct Expected {
        std::string user;
        int n_harq_ack;
        Dci dci;
    };

    // A dictionary, or a PDU from a hopping controller's port `sent`. That of a fixed
    // user says nothing.
    void take_dci(const pmt::pmt_t& message)
    {
        const bool is_pdu =
            pmt::is_pair(message) && pmt::is_uniform_vector(pmt::cdr(message));
        const UciMessage said = parse_uci_pdu(
            is_pdu ? message : pmt::cons(message, pmt::make_u8vector(0, 0)));
        if (is_pdu && said.phone_keys.count("n_harq_ack") == 0) {
            return;
        }
        const PhoneKeys keys = read_phone_keys(said.phone_keys);
        if (!said.user || !said.slot_count || !keys.n_harq_ack) {
            throw std::invalid_argument(
                "it needs the keys user, slot_count and n_harq_ack");
        }
        expect(*said.user, *said.slot_count, *keys.n_harq_ack, keys.dci);
    }

    // Those of earlier slots have come too late.
    void pass_on_dcis(SlotCount slot)
    {
        const std::lock_guard lock(d_mutex);
        while (!d_expected.empty() && d_expected.begin()->first <= slot) {
            const auto entry = d_expected.extract(d_expected.begin());
            const Expected& own = entry.mapped();
            const auto user =
                std::find_if(d_users.begin(), d_users.end(), [&](const User& one) {
                    return one.name == own.user;
                });
            try {
                if (user == d_users.end() || !user->config) {
                    refuse("user", own.user, "the name of one of the block's phones");
                }
                if (entry.key() == slot) {
                    d_receiver.expect(static_cast<int>(user - d_users.begin()),
                                      slot,
                                      own.n_harq_ack,
                                      own.dci);
                }
            } catch (const std::invalid_argument& error) {
                d_logger->warn("dropped a DCI: {}", error.what());
            }
        }
    }

    const std::string& name_in(const Result& result) const
    {
        static const std::string none;
        return result.user ? d_users[*result.user].name : none;
    }

    ReceiverOptions options() const
    {
        const std::lock_guard lock(d_mutex);
        return d_options;
    }

    // A trial receiver also works out the thresholds, on the caller's thread.
    void check(const std::vector<User>& users, const ReceiverOptions& options) const
    {
        warn_of_collisions(d_logger, d_carrier, users);
        Receiver::for_users(d_carrier, listed_users(users), options).prepare(d_n_rx);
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

    void take_changes(SlotCount slot)
    {
        if (d_has_new_options.exchange(false)) {
            d_receiver = Receiver::for_users(d_carrier, d_users, options());
        }
        if (auto users = d_schedule.advance(slot)) {
            d_users = listed_users(std::move(*users));
            d_receiver.replace_users(d_users);
            d_writers.clear();
            for (const User& user : d_users) {
                d_writers.emplace_back(user.name);
            }
        }
    }

    void read_slot(const SlotGrids& grids, SlotCount slot) override
    {
        take_changes(slot);
        d_lost += std::max<SlotCount>(slot - d_next_slot.value_or(slot), 0);
        d_next_slot = slot + 1;
        pass_on_dcis(slot);

        const std::vector<Result>& results =
            d_receiver.detect_apart(grids.antennas, d_n_rx, slot);
        if (!pmt::is_null(message_subscribers(d_results_port))) {
            write_pdus(slot, results);
            publish();
        }
        for (const Result& result : results) {
            if (result.occasion && d_listener) {
                tell_listener(name_in(result), slot, result);
            }
        }
        ++d_processed;
    }

    void write_pdus(SlotCount slot, const std::vector<Result>& results)
    {
        const pmt::pmt_t when = slot_entries(d_carrier, slot);
        for (const Result& result : results) {
            if (!result.occasion ||
                (d_pdu_options.detections_only && !result.detected())) {
                continue;
            }
            const pmt::pmt_t pdu =
                result.heard ? heard_pdu(d_carrier, name_in(result), when, result)
                             : d_writers[result.user.value_or(0)].write(when, result);
            d_pdus.push_back(d_pdu_options.packed ? packed_pdu(pdu) : pdu);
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
    const PduOptions d_pdu_options;
    mutable std::mutex d_mutex;
    ReceiverOptions d_options;
    std::multimap<SlotCount, Expected> d_expected;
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
                              SlotCount first_slot,
                              const PduOptions& pdus)
{
    return gnuradio::make_block_sptr<detector_impl>(
        carrier, users, n_rx, options, first_slot, pdus);
}

} // namespace gr::pucch
