// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the error counter keeps.

#include "blocks/pdu.h"
#include <gnuradio/pucch/error_counter.h>

#include <cmath>

namespace gr::pucch {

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
        add_snr(result);
    }

    // A phone's result, which the caller has matched.
    void add_outcome(const UciMessage& result, std::int64_t UserCounts::*outcome)
    {
        count_heard(result);
        ++(d_counts.*outcome);
        if (outcome != &UserCounts::false_alarms) {
            add_snr(result);
        }
    }

    void add_missed() { ++d_counts.missed; }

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

    void add_snr(const UciMessage& result)
    {
        d_snr_sum += std::pow(10, result.snr_db / 10);
        d_counts.snr_db = 10 * std::log10(d_snr_sum / ++d_snr_count);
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

} // namespace gr::pucch
