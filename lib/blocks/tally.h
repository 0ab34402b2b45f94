// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the error counter keeps.

#include "blocks/pdu.h"
#include <gnuradio/pucch/error_counter.h>

#include <cmath>
#include <deque>

namespace gr::pucch {

// Far more than a flowgraph's buffers hold. Beyond it the oldest count as missed.
constexpr std::size_t max_unanswered = 16384;

constexpr std::int64_t recent_occasions = 100;
constexpr std::size_t most_metrics = 2000;

class MeanPower
{
public:
    //! Values older than about `memory` fade out.
    void add(double value_db, std::int64_t memory)
    {
        d_count = std::min(d_count + 1, memory);
        d_mean += (std::pow(10, value_db / 10) - d_mean) / static_cast<double>(d_count);
    }

    std::optional<double> in_db() const
    {
        return d_count > 0 ? std::optional(10 * std::log10(d_mean)) : std::nullopt;
    }

private:
    double d_mean = 0;
    std::int64_t d_count = 0;
};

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
        d_metrics.emplace_back(result.metric, !sent.empty());
        if (d_metrics.size() > most_metrics) {
            d_metrics.pop_front();
        }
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

    UserCounts counts(bool has_sender) const
    {
        UserCounts counts = d_counts;
        counts.snr_db = d_snr.in_db();
        counts.recent_snr_db = (has_sender ? d_recent_snr : d_detected_snr).in_db();
        return counts;
    }

    RecentMetrics recent_metrics() const
    {
        RecentMetrics metrics;
        for (const auto& [metric, was_sent] : d_metrics) {
            (was_sent ? metrics.sent : metrics.empty).push_back(metric);
        }
        return metrics;
    }

    void reset()
    {
        d_counts = {};
        d_snr = d_recent_snr = d_detected_snr = {};
        d_metrics.clear();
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
        d_snr.add(result.snr_db, max_slot_count);
        d_recent_snr.add(result.snr_db, recent_occasions);
    }

    void count_heard(const UciMessage& result)
    {
        ++(result.detected ? d_counts.detected : d_counts.dtx);
        if (result.detected) {
            for (const int bit : result.fields ? result.fields->harq_ack : Bits()) {
                ++(bit == 1 ? d_counts.acks : d_counts.nacks);
            }
            d_detected_snr.add(result.snr_db, recent_occasions);
        }
    }

    UserCounts d_counts;
    std::optional<SlotCount> d_first;
    std::map<SlotCount, Bits> d_on_the_way;
    MeanPower d_snr;
    MeanPower d_recent_snr;
    MeanPower d_detected_snr;
    std::deque<std::pair<float, bool>> d_metrics; // And whether anything was sent
};

} // namespace gr::pucch
