// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu.h"
#include "blocks/pdu_writer.h"
#include "blocks/streams.h"
#include "blocks/tag_values.h"
#include "blocks/user_schedule.h"
#include "config/require.h"
#include "link/beacon.h"
#include "link/sender.h"
#include <gnuradio/block_registry.h>
#include <gnuradio/pucch/error_counter.h>
#include <gnuradio/pucch/hopping_controller.h>

namespace gr::pucch {

class hopping_controller_impl : public hopping_controller
{
public:
    hopping_controller_impl(const Carrier& carrier,
                            const std::vector<User>& users,
                            SlotCount n_slots,
                            SlotCount first_slot,
                            bool beacon,
                            bool packed)
        : gr::sync_block("hopping_controller",
                         io_signature::make(0, 1, sizeof(int)),
                         grid_streams(carrier)),
          d_carrier(carrier),
          d_beacon(beacon ? std::optional(Beacon(carrier, beacon_place(carrier, users)))
                          : std::nullopt),
          d_schedule(users, [this](const auto& all) { check(all); }),
          d_cursor(carrier, first_slot),
          d_limit(n_slots, carrier),
          d_packed(packed)
    {
        update_users(first_slot);
        set_tag_propagation_policy(TPP_DONT);
        align_grid_buffers(*this);
        message_port_register_out(d_sent_port);
        add_port("uci", [this](const pmt::pmt_t& pdu) { enqueue(pdu); });
        add_port("configure",
                 [this](const pmt::pmt_t& dict) { d_schedule.handle(dict); });
        // The runtime would end this block as soon as whoever sends it messages has
        // ended.
        set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t& message) {
            d_draining |= says_done(message);
        });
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

    // An error counter could not tell a transmitter that is silent from none at all.
    bool start() override
    {
        for (pmt::pmt_t list = message_subscribers(d_sent_port); pmt::is_pair(list);
             list = pmt::cdr(list)) {
            if (const auto counter = std::dynamic_pointer_cast<error_counter>(
                    global_block_registry.block_lookup(pmt::caar(list)))) {
                counter->expect_sender();
            }
        }
        return true;
    }

    bool stop() override
    {
        d_draining = false;
        return true;
    }

    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const bool has_clock = !input_items.empty();
        std::vector<tag_t> tags;
        if (has_clock) {
            get_tags_in_window(tags, 0, 0, noutput_items);
        }
        const std::uint64_t first = has_clock ? nitems_read(0) : 0;
        const auto starts = slot_starts(tags, first);
        auto tag = tags.cbegin();
        int count = 0;
        for (; count < noutput_items; ++count, d_cursor.advance()) {
            d_cursor.follow(starts, count);
            const bool starts_slot = d_cursor.symbol() == 0;
            if ((starts_slot && !has_clock && is_drained()) || d_limit.take(1) == 0) {
                break;
            }
            const auto next = std::find_if(tag, tags.cend(), [&](const tag_t& t) {
                return t.offset > first + count;
            });
            if (starts_slot) {
                update_users(d_cursor.slot());
                plan_slot(nitems_written(0) + count, offers(tag, next));
            }
            tag = next;
        }
        clear(static_cast<gr_complex*>(output_items[0]),
              std::ptrdiff_t{ count } * d_carrier.n_subcarriers());
        return count > 0 ? count : WORK_DONE;
    }

private:
    using Offers = std::vector<Offer>; // One for each user
    using TagIterator = std::vector<tag_t>::const_iterator;

    template <class Handler>
    void add_port(const char* name, Handler handler)
    {
        message_port_register_in(pmt::intern(name));
        set_msg_handler(pmt::intern(name), guarded(d_logger, name, handler));
    }

    void check(const std::vector<User>& users) const
    {
        warn_of_collisions(d_logger, d_carrier, users);
        if (d_beacon) {
            d_beacon->require_clear_of(users);
        }
    }

    bool is_drained()
    {
        return d_draining && empty_p(pmt::intern("uci")) &&
               std::all_of(
                   d_senders.begin(), d_senders.end(), std::mem_fn(&Sender::is_idle));
    }

    void update_users(SlotCount slot)
    {
        const auto users = d_schedule.advance(slot);
        if (!users) {
            return;
        }
        std::vector<std::unique_ptr<Sender>> senders;
        std::map<std::string, std::size_t> places;
        for (const User& user : *users) {
            places[user.name] = senders.size();
            const auto known = d_places.find(user.name);
            const bool is_kept = known != d_places.end() &&
                                 !d_senders[known->second]->user().config == !user.config;
            senders.push_back(is_kept ? std::move(d_senders[known->second])
                                      : Sender::make(d_carrier, user));
            senders.back()->set_user(user);
        }
        d_senders = std::move(senders);
        d_places = std::move(places);
    }

    // A PDU need not name the only user, nor divide its bits into fields. A phone's are
    // then HARQ-ACK.
    std::pair<std::size_t, Sender::Requests> address(const pmt::pmt_t& pdu) const
    {
        const UciMessage message = parse_uci_pdu(pdu, d_packed);
        const auto place = message.user ? d_places.find(*message.user) : d_places.begin();
        if (place == d_places.end() || (!message.user && d_places.size() > 1)) {
            refuse("user",
                   message.user.value_or("nothing"),
                   "the name of one of the block's users");
        }
        const User& user = d_senders[place->second]->user();
        const UciSize size =
            user.config ? UciSize{ static_cast<int>(message.bits.size()) } : user.size;
        const PhoneKeys keys =
            user.config ? read_phone_keys(message.phone_keys) : PhoneKeys();
        Sender::Requests requests;
        for (Uci& uci : payloads_of(message, size)) {
            requests.push_back({ std::move(uci),
                                 message.slot_count,
                                 message.slot,
                                 keys.dci,
                                 keys.report });
        }
        return { place->second, std::move(requests) };
    }

    void enqueue(const pmt::pmt_t& pdu)
    {
        auto [place, requests] = address(pdu);
        d_senders[place]->enqueue(std::move(requests));
    }

    Offers offers(TagIterator first, TagIterator last)
    {
        Offers offered(d_senders.size());
        const auto take = guarded(d_logger, "in", [&](const pmt::pmt_t& pdu) {
            auto [place, requests] = address(pdu);
            require_range<std::size_t>(
                "number of payloads in a uci tag", requests.size(), 1, 1);
            if (d_senders[place]->user().config) {
                requests.front().slot_count = d_cursor.slot();
                d_senders[place]->enqueue(std::move(requests));
            } else {
                offered[place].uci = std::move(requests.front().uci);
            }
        });
        for (; first != last; ++first) {
            if (!pmt::eq(first->key, uci_tag())) {
                continue;
            }
            const auto traffic = from_tag<SlotTraffic>(first->value);
            traffic ? take_traffic(*traffic, offered) : take(first->value);
        }
        return offered;
    }

    void take_traffic(const SlotTraffic& traffic, Offers& offered)
    {
        for (std::size_t i = 0; i < traffic.offers.size(); ++i) {
            const std::string& name = (*traffic.users)[i].name;
            if (i < d_senders.size() && d_senders[i]->user().name == name) {
                offered[i] = traffic.offers[i];
            } else if (const auto place = d_places.find(name); place != d_places.end()) {
                offered[place->second] = traffic.offers[i];
            } else if (traffic.offers[i].uci || traffic.offers[i].pending) {
                d_logger->warn("dropped UCI of user '{}', who is not one of the block's",
                               name);
            }
        }
    }

    void
    announce(const std::string& user, const pmt::pmt_t& when, const Sender::Step& step)
    {
        if (step.completed) {
            message_port_pub(d_sent_port, uci_pdu(user, when, *step.completed));
        }
        for (const Sender::Sent& sent : step.pucchs) {
            message_port_pub(d_sent_port, sent_pdu(d_carrier, user, when, sent));
        }
    }

    void plan_slot(std::uint64_t offset, const Offers& offered)
    {
        const SlotCount slot = d_cursor.slot();
        SlotPlans plans{ d_carrier.n_subcarriers(), d_carrier.symbols_per_slot(), {} };
        plans.transmissions.reserve(d_senders.size() + 1);
        const bool has_subscriber = !pmt::is_null(message_subscribers(d_sent_port));
        const pmt::pmt_t when = slot_entries(d_carrier, slot);
        // After a jump, as at a restart, a repetition would land in another occasion.
        const bool has_jumped =
            std::exchange(d_next_slot, (slot + 1) % max_slot_count) != slot;
        for (std::size_t i = 0; i < d_senders.size(); ++i) {
            if (has_jumped) {
                d_senders[i]->abandon();
            }
            const std::string& name = d_senders[i]->user().name;
            Sender::Step step = d_senders[i]->step(slot, offered[i]);
            for (const std::string& reason : step.dropped) {
                d_logger->warn("dropped UCI of user '{}': {}", name, reason);
            }
            std::move(step.transmissions.begin(),
                      step.transmissions.end(),
                      std::back_inserter(plans.transmissions));
            if (has_subscriber && !d_senders[i]->user().unlisted) {
                announce(name, when, step);
            }
        }
        if (auto beacon = d_beacon ? d_beacon->transmission(slot) : std::nullopt) {
            plans.transmissions.push_back(std::move(*beacon));
        }
        add_item_tag(0, offset, slot_tag(), pmt::from_long(slot));
        add_item_tag(0, offset, plan_tag(), to_tag(std::move(plans)));
    }

    const pmt::pmt_t d_sent_port = pmt::intern("sent");
    Carrier d_carrier;
    std::optional<Beacon> d_beacon;
    UserSchedule d_schedule;
    std::vector<std::unique_ptr<Sender>> d_senders;
    std::map<std::string, std::size_t> d_places;
    SlotCursor d_cursor;
    SlotCount d_next_slot = 0;
    SymbolLimit d_limit;
    bool d_packed;
    bool d_draining = false;
};

hopping_controller::sptr hopping_controller::make(const Carrier& carrier,
                                                  const std::vector<User>& users,
                                                  SlotCount n_slots,
                                                  SlotCount first_slot,
                                                  bool beacon,
                                                  bool packed)
{
    return gnuradio::make_block_sptr<hopping_controller_impl>(
        carrier, users, n_slots, first_slot, beacon, packed);
}

} // namespace gr::pucch
