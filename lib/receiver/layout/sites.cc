// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/sites.h"
#include "link/signal.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace gr::pucch {
namespace {

// The many sizes with a CRC get this share of a phone's false alarms. Their thresholds
// are union bounds, which use little of it.
constexpr double late_share = 0.2;

Site make_site(const Carrier& carrier,
               const std::vector<Source>& sources,
               const std::string& name,
               const std::vector<Reading>& readings)
{
    Site site{ name, readings.front().alternative->place, {} };
    std::map<std::tuple<int, int, int, std::optional<double>>, Payload> payloads;
    int n_uncoded = 0;
    for (const Reading& reading : readings) {
        const Pucch& pucch = reading.alternative->pucch;
        const UciSize size = searched_size(carrier, pucch);
        const bool is_apart = needs_own_search(carrier, pucch);
        const auto code_rate =
            size.csi_part2 > 0 ? pucch.resource.max_code_rate : std::nullopt;
        Payload& payload = payloads[{ search_number(carrier, pucch),
                                      size.csi_part2,
                                      pucch.resource.rnti,
                                      code_rate }];
        payload.resource.rnti = pucch.resource.rnti;
        payload.resource.max_code_rate = code_rate;
        payload.size = {
            0, 0, std::max(payload.size.csi_part1, size.csi_part1), size.csi_part2
        };
        payload.readings.push_back(reading);
        payload.is_told &= sources[reading.source].is_told;
        payload.is_late &=
            is_apart && !sources[reading.source].is_told && !pucch.uci.harq_ack.empty();
        n_uncoded = std::max(n_uncoded, size.harq_ack);
    }
    for (auto& [key, payload] : payloads) {
        payload.size.harq_ack = n_uncoded;
        Resource resource = carrying(carrier, site.place, payload.size);
        resource.rnti = payload.resource.rnti;
        resource.max_code_rate = payload.resource.max_code_rate;
        payload.resource = resource;
        site.payloads.push_back(std::move(payload));
    }
    std::stable_partition(site.payloads.begin(),
                          site.payloads.end(),
                          [](const Payload& payload) { return !payload.is_late; });
    site.name += std::to_string(n_uncoded);
    return site;
}

std::set<int> users_of(const Payload& payload, const std::vector<Source>& sources)
{
    std::set<int> users;
    for (const Reading& reading : payload.readings) {
        users.insert(sources[reading.source].user);
    }
    return users;
}

// With TDD a repetition may be due in a slot without room, and so begin on its second
// hop.
bool may_begin_on_either_hop(const Carrier& carrier, const Resource& place)
{
    return carrier.is_tdd() && place.inter_slot_hopping;
}

// A payload of several phones gets the least of their shares, so `false_alarm` holds for
// each.
void share_false_alarms(const Carrier& carrier,
                        const std::vector<Source>& sources,
                        std::vector<Site>& sites)
{
    std::map<int, std::array<int, 2>> counts; // By user: the early payloads, and the late
    for (const Site& site : sites) {
        for (const Payload& payload : site.payloads) {
            for (const int user : users_of(payload, sources)) {
                counts[user].at(payload.is_late ? 1 : 0) +=
                    may_begin_on_either_hop(carrier, site.place) ? 2 : 1;
            }
        }
    }
    for (Site& site : sites) {
        for (Payload& payload : site.payloads) {
            double share = 1;
            for (const int user : users_of(payload, sources)) {
                const auto [n_early, n_late] = counts[user];
                share = std::min(share,
                                 payload.is_late
                                     ? late_share / n_late
                                     : (n_late > 0 ? 1 - late_share : 1) / n_early);
            }
            payload.log_share = static_cast<float>(std::log(share));
        }
    }
}

// A repetition may begin in any slot, so there is a site for each slot in which one can
// end.
void add_phases(const Carrier& carrier, const Site& site, std::vector<Site>& sites)
{
    const int n_slots = site.place.slot_count();
    for (int phase = 0;
         phase < n_slots * (may_begin_on_either_hop(carrier, site.place) ? 2 : 1);
         ++phase) {
        Site& own = sites.emplace_back(site);
        own.name += fmt::format(" phase {}", phase);
        for (Payload& payload : own.payloads) {
            Resource& resource = payload.resource;
            resource.offset_slots = phase % n_slots;
            if (phase >= n_slots) {
                resource.second_hop_prb = std::exchange(
                    resource.start_prb, resource.second_hop_prb.value_or(0));
            }
        }
    }
}

} // namespace

std::vector<Site> make_sites(const Carrier& carrier, const std::vector<Source>& sources)
{
    // Earlier repetitions are kept with their scrambling, so those of each RNTI are
    // apart.
    std::map<std::string, std::vector<Reading>> by_place;
    for (int source = 0; source < static_cast<int>(sources.size()); ++source) {
        for (const Alternative& own : *sources[source].alternatives) {
            by_place[own.place.slot_count() > 1
                         ? fmt::format("{}{} ", *own.place_name, own.pucch.resource.rnti)
                         : *own.place_name]
                .push_back({ source, &own });
        }
    }
    std::vector<Site> places;
    places.reserve(by_place.size());
    for (const auto& [name, readings] : by_place) {
        places.push_back(make_site(carrier, sources, name, readings));
    }
    share_false_alarms(carrier, sources, places);
    std::vector<Site> sites;
    for (const Site& site : places) {
        add_phases(carrier, site, sites);
    }
    return sites;
}

} // namespace gr::pucch
