// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/counting.h"

namespace gr::pucch {
namespace {

void add(Tally& tally, std::int64_t trials, std::int64_t errors)
{
    tally.trials += trials;
    tally.errors += errors;
    tally.squares += errors * errors;
}

template <class Condition>
const Result* take_first(std::vector<const Result*>& results, const Condition& condition)
{
    const auto found =
        std::find_if(results.begin(), results.end(), [&](const Result* result) {
            return condition(*result);
        });
    if (found == results.end()) {
        return nullptr;
    }
    const Result* result = *found;
    results.erase(found);
    return result;
}

// `left` has the reports that match nothing that was sent.
void count_silent_phones(const std::vector<PhoneSlot>& phones,
                         std::vector<const Result*>& left)
{
    for (const PhoneSlot& phone : phones) {
        if (phone.step->transmissions.empty()) {
            const Result* alarm = take_first(left, [&](const Result& result) {
                return result.user.value_or(phone.user) == phone.user;
            });
            const std::optional<Uci> uci = alarm != nullptr ? alarm->uci : std::nullopt;
            count_empty(
                { std::max(uci ? uci->size().harq_ack : 0, 1) }, uci, *phone.counts);
        }
    }
}

} // namespace

void count_sent(const Uci& sent, const std::optional<Uci>& reported, LinkCounts& counts)
{
    Uci comparable = sent; // A part 2 that is reported as failed is missed, and not wrong
    comparable.csi_part2.resize(reported ? reported->csi_part2.size() : 0);
    add(counts.bler, 1, reported == sent ? 0 : 1);
    add(counts.wrong, 1, !reported || reported == comparable ? 0 : 1);
    std::array<int, 2> bits{};
    std::array<int, 2> errors{};
    for (std::size_t i = 0; i < sent.harq_ack.size(); ++i) {
        const int bit = sent.harq_ack[i];
        ++bits[bit];
        errors[bit] +=
            (reported && i < reported->harq_ack.size() ? reported->harq_ack[i] : 0) != bit
                ? 1
                : 0;
    }
    add(counts.nack_to_ack, bits[0], errors[0]);
    add(counts.ack_miss, bits[1], errors[1]);
}

void count_empty(const UciSize& size,
                 const std::optional<Uci>& reported,
                 LinkCounts& counts)
{
    add(counts.false_alarm, 1, reported ? 1 : 0);
    add(counts.dtx_to_ack,
        size.harq_ack,
        reported ? std::count(reported->harq_ack.begin(), reported->harq_ack.end(), 1)
                 : 0);
}

void count_phones(const Carrier& carrier,
                  const std::vector<PhoneSlot>& phones,
                  const std::vector<Result>& results,
                  bool counts_sent)
{
    std::vector<const Result*> left;
    for (const Result& result : results) {
        if (result.heard) {
            left.push_back(&result);
        }
    }
    LinkCounts uncounted;
    std::vector<std::pair<const PhoneSlot*, const Pucch*>> unmatched;
    for (const PhoneSlot& phone : phones) {
        for (const Sender::Sent& sent : phone.step->pucchs) {
            const std::int64_t signal = signal_id(carrier, sent.pucch);
            if (take_first(left, [&](const Result& result) {
                    return result.user.value_or(phone.user) == phone.user &&
                           signal_id(carrier, result.heard->pucch) == signal;
                }) != nullptr) {
                count_sent(sent.pucch.uci,
                           sent.pucch.uci,
                           counts_sent ? *phone.counts : uncounted);
            } else {
                unmatched.emplace_back(&phone, &sent.pucch);
            }
        }
    }
    for (const auto& entry : unmatched) {
        const Result* other = take_first(left, [&](const Result& result) {
            return result.user ? result.user == entry.first->user
                               : result.heard->pucch.id == entry.second->id;
        });
        // The right bits on another resource are not what was sent.
        const bool is_elsewhere = other != nullptr && other->uci == entry.second->uci;
        count_sent(entry.second->uci,
                   other == nullptr ? std::nullopt
                   : is_elsewhere   ? Uci()
                                    : other->uci,
                   counts_sent ? *entry.first->counts : uncounted);
    }
    count_silent_phones(phones, left);
}

} // namespace gr::pucch
