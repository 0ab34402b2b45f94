// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/arbiter.h"
#include "config/layout.h"
#include "config/schedule.h"
#include "link/signal.h"
#include "receiver/decision/judge.h"

#include <numeric>

namespace gr::pucch {
namespace {

// Eight repetitions, each a TDD period of up to two frames after the last.
constexpr int longest_occasion_frames = 16;

// This far below the strongest signal of a slot there is only its rounding, which is not
// random.
constexpr float rounding_floor = 1e-10;

// The vote of a report that could also be a HARQ-ACK of the same size.
constexpr float doubtful_vote = 0.25;

int frames_in_cycle(const Carrier& carrier,
                    const std::vector<std::shared_ptr<const PucchConfig>>& configs)
{
    int frames = 1;
    const auto add = [&](const Periodic& periodic) {
        const int own = periodic.period_slots /
                        std::gcd(periodic.period_slots, carrier.slots_per_frame());
        frames = std::min(std::lcm(frames, own), frame_numbers);
    };
    for (const auto& config : configs) {
        if (config && !config->frame_is_known) {
            std::for_each(config->sr.begin(), config->sr.end(), add);
            std::for_each(config->csi.begin(), config->csi.end(), add);
        }
    }
    return frames;
}

// Unless that leaves none.
template <class T, class Condition>
bool narrow_to(std::vector<T>& list, const Condition& condition)
{
    const auto end = std::stable_partition(list.begin(), list.end(), condition);
    const bool has_any = end != list.begin();
    list.erase(has_any ? end : list.end(), list.end());
    return has_any;
}

template <class Meanings>
bool are_one_users(const Meanings& meanings)
{
    return std::all_of(meanings.begin(), meanings.end(), [&](const auto& own) {
        return own.user == meanings.front().user;
    });
}

} // namespace

Arbiter::Arbiter(const Carrier& carrier,
                 std::vector<std::shared_ptr<const PucchConfig>> configs)
    : d_carrier(carrier), d_configs(std::move(configs))
{
    reset();
}

void Arbiter::reset()
{
    d_frames = FrameTracker(frames_in_cycle(d_carrier, d_configs));
    d_taken.clear();
    d_ranks.assign(d_configs.size(), 0);
}

bool Arbiter::take_place(const Detection& detection, SlotCount slot)
{
    const Resource& place = detection.site->place;
    if (std::any_of(d_taken.begin(), d_taken.end(), [&](const Taken& taken) {
            return taken.last_slot >= detection.first_slot &&
                   !are_separable(d_carrier, place, taken.place);
        })) {
        return false;
    }
    d_taken.push_back({ place, slot });
    return true;
}

// Only a PUCCH with a positive SR or with CSI shows its frame.
void Arbiter::vote(const Meanings& meanings, const Hearing& hearing)
{
    Shifts shifts;
    bool has_other = false;
    bool has_report_alone = false;
    for (const Meaning& own : meanings) {
        if (!own.uci.csi_part1.empty() ||
            std::count(own.uci.sr.begin(), own.uci.sr.end(), 1) > 0) {
            shifts |= hearing.shifts[own.reading.source];
            has_report_alone |= own.uci.harq_ack.empty() && !own.uci.csi_part1.empty();
        } else {
            has_other = true;
        }
    }
    if (!has_other || has_report_alone) {
        d_frames.vote(shifts, has_other ? doubtful_vote : 1);
    }
}

Arbiter::Meanings Arbiter::meanings_of(const Detection& detection, const Hearing& hearing)
{
    Meanings meanings;
    for (const Reading& reading : detection.payload->readings) {
        if (auto uci = read_as(d_carrier,
                               reading.alternative->pucch,
                               detection.result.uci.value_or(Uci()))) {
            meanings.push_back(
                { hearing.sources[reading.source].user, reading, std::move(*uci) });
        }
    }
    if (detection.log_chance < log_sure_level) {
        vote(meanings, hearing);
    }
    narrow_to(meanings, [&](const Meaning& own) {
        return hearing.sources[own.reading.source].is_told;
    });
    narrow_to(meanings, [&](const Meaning& own) {
        return (hearing.shifts[own.reading.source] & d_frames.likely()).any();
    });
    return meanings;
}

// A phone sends one PUCCH at a time, and one HARQ-ACK in a slot or sub-slot.
bool Arbiter::is_free(const Meaning& meaning,
                      const Result* first,
                      const Result* end) const
{
    return std::none_of(first, end, [&](const Result& other) {
        const Pucch& sent = other.heard->pucch;
        const Resource& place = meaning.reading.alternative->place;
        const int length = place.sub_slot_symbols.value_or(d_carrier.symbols_per_slot());
        return other.user == meaning.user &&
               ((symbols_of(d_carrier, sent.resource) & symbols_of(d_carrier, place)) !=
                    0 ||
                (!sent.uci.harq_ack.empty() && !meaning.uci.harq_ack.empty() &&
                 sent.resource.start_symbol / length == place.start_symbol / length));
    });
}

// LTE's CQI has the size that belongs to the rank of the last RI.
bool Arbiter::follows_rank(const Meaning& meaning) const
{
    const std::vector<int>& reports = meaning.reading.alternative->pucch.reports;
    if (reports.size() != 1) {
        return true;
    }
    const CsiReport& report = d_configs[meaning.user]->csi[reports.front()];
    const auto rank =
        std::find(report.ranks.begin(), report.ranks.end(), d_ranks[meaning.user]);
    return rank == report.ranks.end() || report.csi_part1.size() != report.ranks.size() ||
           report.csi_part1[rank - report.ranks.begin()] == meaning.uci.size().csi_part1;
}

Result Arbiter::report(const Detection& detection,
                       const Meanings& meanings,
                       bool is_owned,
                       SlotCount slot)
{
    const auto order = [&](const Meaning& own) {
        return std::tuple(!own.reading.alternative->is_usual,
                          !follows_rank(own),
                          own.uci.size().total(),
                          own.uci.harq_ack.size());
    };
    const Meaning& best = *std::min_element(
        meanings.begin(), meanings.end(), [&](const Meaning& a, const Meaning& b) {
            return order(a) < order(b);
        });
    const PucchConfig& config = *d_configs[best.user];

    auto heard = std::make_shared<Heard>();
    heard->pucch = best.reading.alternative->pucch;
    Uci uci = heard->pucch.uci = best.uci;
    // Channel selection sends some patterns alike. Only the ACKs that they all have are
    // sure.
    for (const Meaning& other : meanings) {
        if (!heard->pucch.resource.more_n_pucch.empty() && order(other) == order(best)) {
            std::transform(uci.harq_ack.begin(),
                           uci.harq_ack.end(),
                           other.uci.harq_ack.begin(),
                           uci.harq_ack.begin(),
                           std::bit_and<>());
        }
    }
    if (Resource& resource = heard->pucch.resource; resource.slot_count() > 1) {
        resource.period_slots = max_period_slots;
        resource.offset_slots = static_cast<int>(
            (detection.first_slot + max_period_slots) % max_period_slots);
    }
    heard->csi = csi_values(d_carrier, config, heard->pucch);
    for (const auto& [name, number] : heard->csi) {
        d_ranks[best.user] = name == "ri" ? number : d_ranks[best.user];
    }
    const SlotCount frame = slot / d_carrier.slots_per_frame();
    std::tie(heard->frame, heard->frame_period) =
        config.frame_is_known
            ? std::pair(static_cast<int>(frame % frame_numbers), frame_numbers)
            : d_frames.number_of(frame);

    Result result = detection.result;
    result.uci = uci;
    result.user =
        is_owned && are_one_users(meanings) ? std::optional(best.user) : std::nullopt;
    result.heard = std::move(heard);
    return result;
}

std::vector<const Site*> Arbiter::decide(std::vector<Detection> detections,
                                         const Hearing& hearing,
                                         std::vector<Result>& results)
{
    const SlotCount slot = hearing.slot;
    d_taken.erase(std::remove_if(d_taken.begin(),
                                 d_taken.end(),
                                 [&](const Taken& taken) {
                                     return taken.place.slot_count() == 1 ||
                                            taken.last_slot >= slot ||
                                            slot - taken.last_slot >
                                                SlotCount{ longest_occasion_frames } *
                                                    d_carrier.slots_per_frame();
                                 }),
                  d_taken.end());
    std::vector<std::pair<const Detection*, Meanings>> kept;
    float strongest = 0;
    for (auto next = detections.begin(); next != detections.end(); ++next) {
        // The comparison is not an ordering, so they cannot be sorted.
        for (auto other = next + 1; other != detections.end(); ++other) {
            if (is_likelier(other->support, next->support)) {
                std::iter_swap(other, next);
            }
        }
        const float energy = next->support.signal * next->support.noise;
        strongest = std::max(strongest, energy);
        if (energy >= rounding_floor * strongest && take_place(*next, slot)) {
            kept.emplace_back(&*next, meanings_of(*next, hearing));
        }
    }

    // A phone that is known to send one PUCCH is not the sender of another.
    std::stable_partition(kept.begin(), kept.end(), [](const auto& entry) {
        return entry.first->log_chance < log_sure_level && are_one_users(entry.second);
    });
    const std::size_t first = results.size();
    std::vector<const Site*> sites;
    for (auto& [detection, meanings] : kept) {
        const bool is_owned = narrow_to(meanings, [&](const Meaning& own) {
            return is_free(own, results.data() + first, results.data() + results.size());
        });
        // Then a clear signal that names no phone is from one that the receiver was not
        // told of.
        if (is_owned || (!meanings.empty() && is_anonymous(detection->site->place) &&
                         detection->log_chance < log_sure_level)) {
            results.push_back(report(*detection, meanings, is_owned, slot));
            sites.push_back(detection->site);
        }
    }
    std::stable_sort(results.begin() + static_cast<std::ptrdiff_t>(first),
                     results.end(),
                     [](const Result& a, const Result& b) {
                         return a.heard->pucch.resource.start_symbol <
                                b.heard->pucch.resource.start_symbol;
                     });
    return sites;
}

} // namespace gr::pucch
