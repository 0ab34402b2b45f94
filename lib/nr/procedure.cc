// SPDX-License-Identifier: GPL-3.0-or-later
// Each kind of UCI starts on its own resource. Those that share a symbol are then merged,
// or the lesser is dropped. TS 38.213 9.2.4 to 9.2.6
#include "nr/procedure.h"
#include "config/layout.h"
#include "config/resource_keys.h"
#include "nr/nr.h"
#include "nr/resource_choice.h"

#include <bitset>

namespace gr::pucch::nr {
namespace {

struct Context {
    const Carrier& carrier;
    const PucchConfig& config;
    const Occasions& due;
    const Pending& pending;
};

// An element of the set Q of 9.2.5.
struct Draft : Pucch {
    std::uint32_t requests = 0; // A bit for each SR configuration with an occasion in it
    std::optional<Pucch> raised{}; // The resource of the first positive SR among those
    int raised_request = 0;

    bool has_ack() const { return !uci.harq_ack.empty(); }
    // HARQ-ACK comes before SR, and SR before CSI in the order of the reports.
    int rank() const
    {
        return has_ack()         ? 0
               : raised          ? 1
               : reports.empty() ? INT32_MAX
                                 : 2 + reports.front();
    }
};
using Drafts = std::vector<Draft>;

bool is_long(const Pucch& pucch)
{
    return !is_one_of(pucch.resource.format, { Format::f0, Format::f2 });
}

bool overlap(const Context& at, const Pucch& a, const Pucch& b)
{
    return (symbols_of(at.carrier, a.resource) & symbols_of(at.carrier, b.resource)) != 0;
}

// 11.1. A repetition may begin in a slot without room, and waits for those that have it.
bool can_start(const Context& at, const Pucch& pucch)
{
    return pucch.resource.slot_count() > 1 ||
           (symbols_of(at.carrier, pucch.resource) & ~at.due.uplink_symbols) == 0;
}

template <class Condition>
void drop_if(Drafts& drafts, const Condition& condition)
{
    const Drafts all = std::exchange(drafts, {});
    for (const Draft& draft : all) {
        if (!condition(draft, all)) {
            drafts.push_back(draft);
        }
    }
}

// 9.2.4. A period of a few symbols gives several occasions, of which one can be positive.
void add_requests(const Context& at, Drafts& drafts)
{
    for (std::size_t i = 0; i < at.config.sr.size(); ++i) {
        const SrConfig& sr = at.config.sr[i];
        if ((at.due.sr >> i & 1U) == 0) {
            continue;
        }
        Pucch pucch = on_resource(at.carrier, at.config, sr.resource);
        bool is_waiting = i < at.pending.sr.size() && at.pending.sr[i] != 0;
        const int step = sr.period_symbols.value_or(at.carrier.symbols_per_slot());
        int& start = pucch.resource.start_symbol;
        for (start %= step;
             start + pucch.resource.length() <= at.carrier.symbols_per_slot();
             start += step) {
            if (can_start(at, pucch)) {
                Draft& draft = drafts.emplace_back(Draft{ pucch, 1U << i });
                if ((!sr.period_symbols || start >= at.pending.sr_symbol) &&
                    std::exchange(is_waiting, false)) {
                    draft.raised = pucch;
                    draft.raised_request = static_cast<int>(i);
                    draft.uci.sr = { 1 };
                }
            }
        }
    }
}

// Part 1 of the first `n_first` reports, and part 2 of the first `n_second`.
void put_reports(const Context& at, int n_first, int n_second, Draft& draft)
{
    draft.reports.resize(n_first);
    Uci& uci = draft.uci;
    uci.csi_part1 = uci.csi_part2 = {};
    for (int i = 0; i < n_first; ++i) {
        const Uci& report = at.pending.csi[draft.reports[i]];
        uci.csi_part1.insert(
            uci.csi_part1.end(), report.csi_part1.begin(), report.csi_part1.end());
        if (i < n_second) {
            uci.csi_part2.insert(
                uci.csi_part2.end(), report.csi_part2.begin(), report.csi_part2.end());
        }
    }
}

void put_reports(const Context& at, Draft& draft)
{
    const int count = static_cast<int>(draft.reports.size());
    put_reports(at, count, count, draft);
}

// 9.2.5.2: what exceeds the code rate goes, part 2 first and then whole reports.
void fit_reports(const Context& at, Draft& draft)
{
    int n_first = static_cast<int>(draft.reports.size());
    int n_second = draft.resource.format == Format::f2 || !draft.resource.max_code_rate
                       ? 0
                       : n_first;
    put_reports(at, n_first, n_second, draft);
    while (!keeps_code_rate(draft.resource, draft.uci.size()) &&
           (n_second > 0 || n_first > (draft.has_ack() ? 0 : 1))) {
        --(n_second > 0 ? n_second : n_first);
        put_reports(at, n_first, n_second, draft);
    }
}

// 9.2.5.2: the smallest of the resources for several reports that holds them, or the
// largest.
void use_multi_csi_resource(const Context& at, Draft& draft)
{
    std::vector<Pucch> choices;
    for (const int id : at.config.multi_csi_resources) {
        choices.push_back(on_resource(at.carrier, at.config, id));
    }
    const auto room = [](const Pucch& pucch) {
        return capacity(pucch.resource) * pucch.resource.max_code_rate.value_or(1);
    };
    std::stable_sort(choices.begin(), choices.end(), [&](const Pucch& a, const Pucch& b) {
        return room(a) < room(b);
    });
    put_reports(at, draft);
    const Pucch& chosen = keeps_code_rate(choices.front().resource, draft.uci.size())
                              ? choices.front()
                              : choices.back();
    draft.resource = chosen.resource;
    draft.id = chosen.id;
}

// 9.2.5: reports that overlap share a resource if there is one for that. Otherwise the
// first goes, and one more beside it if either is of format 2.
void add_reports(const Context& at, Drafts& drafts)
{
    Drafts due;
    bool any_overlap = false;
    for (std::size_t i = 0; i < std::min(at.config.csi.size(), at.pending.csi.size());
         ++i) {
        if ((at.due.csi >> i & 1U) != 0 && !at.pending.csi[i].csi_part1.empty()) {
            Draft draft{ on_resource(at.carrier, at.config, at.config.csi[i].resource) };
            draft.reports = { static_cast<int>(i) };
            if (can_start(at, draft)) {
                any_overlap |=
                    std::any_of(due.begin(), due.end(), [&](const Draft& other) {
                        return overlap(at, draft, other);
                    });
                due.push_back(draft);
            }
        }
    }
    if (due.empty()) {
        return;
    }
    Draft first = due.front();
    if (any_overlap && !at.config.multi_csi_resources.empty()) {
        for (std::size_t i = 1; i < due.size(); ++i) {
            first.reports.push_back(due[i].reports.front());
        }
        use_multi_csi_resource(at, first);
    } else if (const auto second =
                   std::find_if(due.begin() + 1,
                                due.end(),
                                [&](const Draft& other) {
                                    return !overlap(at, first, other) &&
                                           !(is_long(first) && is_long(other));
                                });
               second != due.end()) {
        drafts.push_back(*second);
    }
    drafts.push_back(first);
}

// 9.2.5.1: zeros, or which of the K requests is positive, counted from 1.
Bits request_bits(const Draft& draft)
{
    const auto count = [](std::uint32_t bits) { return std::bitset<32>(bits).count(); };
    const std::size_t value =
        draft.raised ? 1 + count(draft.requests & ((1U << draft.raised_request) - 1)) : 0;
    Bits bits;
    for (std::size_t k = count(draft.requests), weight = 1; k > 0; k /= 2, weight *= 2) {
        bits.insert(bits.begin(), (value & weight) != 0 ? 1 : 0);
    }
    return bits;
}

void move_to(const Pucch& place, Draft& draft)
{
    draft.resource = place.resource;
    draft.id = place.id;
    draft.r_pucch = place.r_pucch;
}

// 9.2.5.1: format 0 tells an SR by its shift, and format 1 by moving to the SR's
// resource.
void place_short_ack(const Context& at, Draft& draft)
{
    move_to(on_harq_resource(
                at.carrier, at.config, at.pending.dci, draft.uci.size().harq_ack),
            draft);
    const bool can_tell = draft.raised && (draft.resource.format == Format::f0 ||
                                           draft.raised->resource.format == Format::f1);
    draft.uci.sr =
        draft.requests == 0 || (draft.raised && !can_tell) ? Bits() : Bits{ can_tell };
    if (can_tell && draft.resource.format == Format::f1) {
        move_to(*draft.raised, draft);
    }
}

// 9.2.1, 9.2.3 and 9.2.5.2: the set for all the bits, and the fewest of its resource's
// PRBs.
void place_ack(const Context& at, Draft& draft)
{
    draft.uci.sr = request_bits(draft);
    put_reports(at, draft);
    if (!draft.reports.empty() && (!at.config.simultaneous_harq_ack_csi ||
                                   !has_set_for(at.config, draft.uci.size().total()))) {
        put_reports(at, 0, 0, draft);
    }
    if (draft.uci.harq_ack.size() > 2 || !draft.reports.empty()) {
        move_to(on_harq_resource(
                    at.carrier, at.config, at.pending.dci, draft.uci.size().total()),
                draft);
        if (draft.resource.n_slots > 1) { // 9.2.6
            draft.uci.sr.clear();
            put_reports(at, 0, 0, draft);
        }
        const bool fits_whole = keeps_code_rate(draft.resource, draft.uci.size());
        fit_reports(at, draft);
        if (draft.uci.size().total() > 2) {
            if (fits_whole) {
                draft.resource = narrowest(at.carrier, draft.resource, draft.uci.size());
            }
            require_capacity(draft.resource, draft.uci.size());
            return;
        }
    }
    place_short_ack(at, draft);
}

// The one PUCCH for all the UCI of a group. Of two resources for CSI, the lesser is
// dropped unless a HARQ-ACK takes both along.
Draft merged(const Context& at, Drafts group)
{
    const auto order = [](const Draft& draft) {
        return draft.has_ack()         ? -1
               : draft.reports.empty() ? INT32_MAX
                                       : draft.reports.front();
    };
    std::stable_sort(group.begin(), group.end(), [&](const Draft& a, const Draft& b) {
        return order(a) < order(b);
    });
    Draft all = group.front();
    for (auto other = group.begin() + 1; other != group.end(); ++other) {
        all.requests |= other->requests;
        if (other->raised &&
            (!all.raised || other->raised_request < all.raised_request)) {
            all.raised = other->raised;
            all.raised_request = other->raised_request;
        }
        if (all.has_ack()) {
            all.reports.insert(
                all.reports.end(), other->reports.begin(), other->reports.end());
        }
    }
    std::sort(all.reports.begin(), all.reports.end());
    if (all.has_ack()) {
        place_ack(at, all);
    } else if (!all.reports.empty()) {
        all.uci.sr = request_bits(all);
    } else if (all.raised) {
        move_to(*all.raised, all);
        all.uci.sr = { 1 };
    }
    return all;
}

// The pseudo-code of 9.2.5. Returns whether it has merged a group.
bool merge_first_group(const Context& at, Drafts& drafts)
{
    std::stable_sort(drafts.begin(), drafts.end(), [](const Draft& a, const Draft& b) {
        return std::pair(a.resource.start_symbol, -a.resource.length()) <
               std::pair(b.resource.start_symbol, -b.resource.length());
    });
    for (auto first = drafts.begin(); first != drafts.end(); ++first) {
        const auto end = std::find_if(first, drafts.end(), [&](const Draft& other) {
            return !overlap(at, *first, other);
        });
        if (end - first > 1) {
            *first = merged(at, { first, end });
            drafts.erase(first + 1, end);
            return true;
        }
    }
    return false;
}

// What is dropped before anything is merged: 9.2.6 for repetitions, and 9.2.5.
void drop_losers(const Context& at, Drafts& drafts)
{
    drop_if(drafts, [&](const Draft& own, const Drafts& all) {
        return std::any_of(all.begin(), all.end(), [&](const Draft& other) {
            const bool is_repeated =
                own.resource.n_slots > 1 || other.resource.n_slots > 1;
            const bool excludes_csi = other.has_ack() && !own.reports.empty() &&
                                      !at.config.simultaneous_harq_ack_csi;
            const bool is_ahead =
                std::pair(other.rank(), &other) < std::pair(own.rank(), &own);
            return (is_repeated && is_ahead && overlap(at, own, other)) ||
                   (excludes_csi &&
                    (overlap(at, own, other) || (is_long(own) && is_long(other))));
        });
    });
    drop_if(drafts, [&](const Draft& own, const Drafts& all) {
        return own.rank() == INT32_MAX &&
               std::none_of(all.begin(), all.end(), [&](const Draft& other) {
                   return (other.has_ack() || !other.reports.empty()) &&
                          overlap(at, own, other);
               });
    });
}

// 9.2: a slot has at most two PUCCHs, and one of two is short.
std::vector<Pucch> finished(const Context& at, Drafts drafts)
{
    std::stable_sort(drafts.begin(), drafts.end(), [](const Draft& a, const Draft& b) {
        return a.rank() < b.rank();
    });
    std::vector<Pucch> pucchs;
    for (Draft& draft : drafts) {
        if (draft.rank() < INT32_MAX && can_start(at, draft) &&
            (pucchs.empty() ||
             (pucchs.size() == 1 && !(is_long(pucchs.front()) && is_long(draft))))) {
            if (!draft.has_ack() && !draft.reports.empty()) {
                fit_reports(at, draft);
                require_capacity(draft.resource, draft.uci.size());
            }
            pucchs.push_back(std::move(draft));
        }
    }
    std::sort(pucchs.begin(), pucchs.end(), [](const Pucch& a, const Pucch& b) {
        return a.resource.start_symbol < b.resource.start_symbol;
    });
    return pucchs;
}

} // namespace

std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending)
{
    const Context at{ carrier, config, due, pending };
    Drafts drafts;
    if (!pending.harq_ack.empty()) {
        Draft ack;
        ack.uci.harq_ack = pending.harq_ack;
        place_ack(at, ack);
        if (can_start(at, ack)) {
            drafts.push_back(std::move(ack));
        }
    }
    if (!pending.dci.common) {
        add_requests(at, drafts);
        add_reports(at, drafts);
    }
    drop_losers(at, drafts);
    while (merge_first_group(at, drafts)) {
    }
    return finished(at, std::move(drafts));
}

} // namespace gr::pucch::nr
