// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pdu.h"
#include "blocks/streams.h"
#include "config/printable.h"
#include "config/require.h"
#include <gnuradio/pucch/error_counter.h>

#include <fmt/format.h>

#include <mutex>
#include <set>

namespace gr::pucch {
namespace {

// Far more than a flowgraph's buffers hold. Beyond it the oldest count as missed.
constexpr std::size_t max_unanswered = 16384;

constexpr std::int64_t recent_occasions = 100;

// One user's counts, and its UCI that is still on the way.
class Tally
{
public:
    void add_sent(SlotCount slot, Bits bits)
    {
        d_on_the_way[place_of(slot)] = std::move(bits);
        if (d_on_the_way.size() > max_unanswered) {
            give_up_before(d_on_the_way.begin()->first + 1);
        }
    }

    void add_result(const UciMessage& result)
    {
        count_heard(result);
        const SlotCount place = place_of(*result.slot_count);
        give_up_before(place);
        const auto sent = d_on_the_way.extract(place);
        if (!sent) {
            ++d_counts.empty;
            d_counts.false_alarms += result.detected ? 1 : 0;
            return;
        }
        const Bits& bits = sent.mapped();
        const bool agrees =
            result.bits.size() <= bits.size() &&
            std::equal(result.bits.begin(), result.bits.end(), bits.begin());
        if (result.detected && !agrees) {
            ++d_counts.wrong;
        } else {
            ++(result.detected && result.bits == bits ? d_counts.received
                                                      : d_counts.missed);
        }
        d_snr_sum += std::pow(10, result.snr_db / 10);
        d_counts.snr_db = 10 * std::log10(d_snr_sum / ++d_snr_count);
    }

    const UserCounts& counts() const { return d_counts; }

    void reset()
    {
        d_counts = {};
        d_snr_sum = d_snr_count = d_recent_snr = 0;
    }

    // Results come in order, so the receiver lost these slots.
    void give_up_before(SlotCount slot)
    {
        const auto end = d_on_the_way.lower_bound(slot);
        d_counts.missed += std::distance(d_on_the_way.begin(), end);
        d_on_the_way.erase(d_on_the_way.begin(), end);
    }

private:
    // Slot counts wrap, so they are ordered around the first that was seen.
    SlotCount place_of(SlotCount slot)
    {
        d_first = d_first.value_or(slot);
        return (slot - *d_first + max_slot_count / 2 * 3) % max_slot_count;
    }

    void count_heard(const UciMessage& result)
    {
        ++(result.detected ? d_counts.detected : d_counts.dtx);
        if (result.detected) {
            for (const int bit : result.fields ? result.fields->harq_ack : Bits()) {
                ++(bit == 1 ? d_counts.acks : d_counts.nacks);
            }
            d_recent_snr +=
                (std::pow(10, result.snr_db / 10) - d_recent_snr) /
                static_cast<double>(std::min(d_counts.detected, recent_occasions));
            d_counts.recent_snr_db = 10 * std::log10(d_recent_snr);
        }
    }

    UserCounts d_counts;
    std::optional<SlotCount> d_first;
    double d_recent_snr = 0;
    std::map<SlotCount, Bits> d_on_the_way;
    double d_snr_sum = 0;
    double d_snr_count = 0;
};

UciMessage parse_addressed(const pmt::pmt_t& pdu)
{
    UciMessage message = parse_uci_pdu(pdu);
    if (!message.user || !message.slot_count) {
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
            all.emplace_back(d_tallies.at(name).counts()).user = name;
        }
        return all;
    }

    void give_up() override
    {
        drain(d_results_port, &error_counter_impl::on_result);
        drain(d_sent_port, &error_counter_impl::on_sent);
        const std::lock_guard lock(d_mutex);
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
            d_tallies[*sent.user].add_sent(*sent.slot_count, std::move(sent.bits));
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
    std::set<std::string> d_listed;
    std::vector<std::string> d_order;
    bool d_has_sender = false;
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
