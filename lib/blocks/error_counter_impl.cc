// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "blocks/tally.h"
#include "config/printable.h"
#include "config/require.h"
#include <gnuradio/pucch/error_counter.h>

#include <fmt/format.h>

#include <atomic>
#include <mutex>
#include <set>

namespace gr::pucch {
namespace {

// The row of what a phone has sent, if neither the air nor the transmitter tells which.
constexpr const char* unknown_user = "(unknown)";

UciMessage parse_addressed(const pmt::pmt_t& pdu)
{
    UciMessage message = parse_uci_pdu(pdu);
    if ((!message.user && !message.signal) || !message.slot_count) {
        throw std::invalid_argument("the PDU needs the keys user and slot_count");
    }
    require_slot(*message.slot_count);
    return message;
}

} // namespace

class error_counter_impl : public error_counter
{
public:
    explicit error_counter_impl(bool log_table)
        : gr::block("error_counter", no_streams(), no_streams()), d_log_table(log_table)
    {
        message_port_register_in(d_sent_port);
        message_port_register_in(d_results_port);
        set_msg_handler(d_sent_port, [this](const pmt::pmt_t& pdu) { on_sent(pdu); });
        set_msg_handler(d_results_port,
                        [this](const pmt::pmt_t& pdu) { on_result(pdu); });
        set_msg_handler(pmt::intern("system"),
                        [this](const pmt::pmt_t& m) { on_system(m); });
    }

    std::vector<UserCounts> counts() override
    {
        const std::lock_guard lock(d_mutex);
        std::vector<UserCounts> all;
        for (const std::string& name : d_order) {
            all.emplace_back(d_tallies.at(name).counts(d_has_sender)).user = name;
        }
        return all;
    }

    void give_up() override
    {
        drain(d_results_port, &error_counter_impl::on_result);
        drain(d_sent_port, &error_counter_impl::on_sent);
        const std::lock_guard lock(d_mutex);
        give_up_pucchs(d_pucchs.end());
        for (auto& [name, tally] : d_tallies) {
            tally.give_up_before(max_slot_count);
            list(name);
        }
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        for (auto& [name, tally] : d_tallies) {
            tally.reset();
        }
    }

    RecentMetrics recent_metrics(const std::string& user) override
    {
        const std::lock_guard lock(d_mutex);
        const auto tally = d_tallies.find(user);
        return tally == d_tallies.end() ? RecentMetrics()
                                        : tally->second.recent_metrics();
    }

    bool has_sender() const override { return d_has_sender; }
    void expect_sender() override { d_has_sender = true; }

    bool stop() override
    {
        drain(d_results_port, &error_counter_impl::on_result);
        d_n_done = 0;
        if (d_log_table) {
            d_logger->info("\n{}", to_string(counts()));
        }
        return true;
    }

private:
    struct SentPucch {
        std::string user;
        std::int64_t signal;
        std::optional<std::int64_t> resource;
    };
    using SentPucchs = std::multimap<SlotCount, SentPucch>;

    void give_up_pucchs(SentPucchs::iterator end)
    {
        for (auto sent = d_pucchs.begin(); sent != end; sent = d_pucchs.erase(sent)) {
            d_tallies[sent->second.user].add_missed();
            list(sent->second.user);
        }
    }

    // It is right if it is the same signal, and wrong if it is another on the same
    // resource.
    void match_pucch(const UciMessage& result)
    {
        const SlotCount slot = result.slot_count.value_or(0);
        give_up_pucchs(d_pucchs.lower_bound(slot));
        const auto end = d_pucchs.upper_bound(slot);
        auto sent = std::find_if(d_pucchs.begin(), end, [&](const auto& own) {
            return own.second.signal == result.signal &&
                   result.user.value_or(own.second.user) == own.second.user;
        });
        const bool is_right = sent != end;
        if (!is_right) {
            sent = std::find_if(d_pucchs.begin(), end, [&](const auto& own) {
                return own.second.resource == result.resource &&
                       result.user.value_or(own.second.user) == own.second.user;
            });
        }
        const std::string user =
            sent != end ? sent->second.user : result.user.value_or(unknown_user);
        d_tallies[user].add_outcome(result,
                                    is_right      ? &UserCounts::received
                                    : sent != end ? &UserCounts::wrong
                                                  : &UserCounts::false_alarms);
        list(user);
        if (sent != end) {
            d_pucchs.erase(sent);
        }
    }

    void list(const std::string& user)
    {
        if (d_listed.insert(user).second) {
            d_order.push_back(user);
        }
    }

    void drain(const pmt::pmt_t& port,
               void (error_counter_impl::*handler)(const pmt::pmt_t&))
    {
        while (const pmt::pmt_t pdu = delete_head_nowait(port)) {
            (this->*handler)(pdu);
        }
    }

    void on_sent(const pmt::pmt_t& pdu)
    {
        d_has_sender = true;
        guarded(d_logger, "sent", [this](const pmt::pmt_t& message) {
            UciMessage sent = parse_addressed(message);
            const std::lock_guard lock(d_mutex);
            if (!sent.signal) {
                d_tallies[*sent.user].add_sent(*sent.slot_count, std::move(sent.bits));
                return;
            }
            d_pucchs.emplace(*sent.slot_count,
                             SentPucch{ sent.user.value_or(unknown_user),
                                        *sent.signal,
                                        sent.resource });
            give_up_pucchs(
                std::next(d_pucchs.begin(), d_pucchs.size() > max_unanswered ? 1 : 0));
        })(pdu);
    }

    // UCI is announced before it is sent, but the runtime may serve the ports in any
    // order.
    void on_result(const pmt::pmt_t& pdu)
    {
        drain(d_sent_port, &error_counter_impl::on_sent);
        guarded(d_logger, "results", [this](const pmt::pmt_t& message) {
            const UciMessage result = parse_addressed(message);
            const std::lock_guard lock(d_mutex);
            if (result.signal) {
                match_pucch(result);
                return;
            }
            d_tallies[*result.user].add_result(result);
            list(*result.user);
        })(pdu);
    }

    // The runtime would end this block with the transmitter, before the last results are
    // in.
    void on_system(const pmt::pmt_t& message)
    {
        drain(d_sent_port, &error_counter_impl::on_sent);
        if (!says_done(message) || ++d_n_done >= (d_has_sender ? 2 : 1)) {
            system_handler(message);
        }
    }

    const pmt::pmt_t d_sent_port = pmt::intern("sent");
    const pmt::pmt_t d_results_port = pmt::intern("results");
    bool d_log_table;
    std::mutex d_mutex;
    std::map<std::string, Tally> d_tallies;
    SentPucchs d_pucchs; // Of phones, still on the way
    std::set<std::string> d_listed;
    std::vector<std::string> d_order;
    std::atomic<bool> d_has_sender = false;
    int d_n_done = 0;
};

error_counter::sptr error_counter::make(bool log_table)
{
    return gnuradio::make_block_sptr<error_counter_impl>(log_table);
}

std::string to_string(const std::vector<UserCounts>& counts)
{
    std::size_t width = 4;
    for (const UserCounts& row : counts) {
        width = std::max(width, printable(row.user).size());
    }
    const auto line = [width](const std::string& user, const auto&... cells) {
        return fmt::format(
            "{:<{}} {:>8} {:>9} {:>7} {:>6} {:>7} {:>13} {:>8}", user, width, cells...);
    };
    std::string table = line("user",
                             "sent",
                             "received",
                             "missed",
                             "wrong",
                             "empty",
                             "false alarms",
                             "SNR, dB");
    for (const UserCounts& row : counts) {
        table += "\n" + line(printable(row.user),
                             row.sent(),
                             row.received,
                             row.missed,
                             row.wrong,
                             row.empty,
                             row.false_alarms,
                             row.snr_db ? fmt::format("{:.1f}", *row.snr_db) : "-");
    }
    return table;
}

} // namespace gr::pucch
