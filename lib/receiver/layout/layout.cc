// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/layout.h"

#include <gnuradio/pucch/ofdm.h>
#include <set>

namespace gr::pucch {

namespace {

using Hops = std::vector<Hop>;
using AreaKey = std::array<int, 4>;

AreaKey key_of(const Area& area)
{
    return {
        area.first_symbol, area.n_symbols, area.first_subcarrier, area.n_subcarriers
    };
}

// How many users may send on each PRB of each symbol, and on which cyclic shifts. A
// second antenna port counts as another user.
class Occupancy
{
public:
    explicit Occupancy(const Carrier& carrier)
        : d_n_prb(carrier.n_prb),
          d_places(std::size_t{ 1 } * carrier.symbols_per_slot() * d_n_prb)
    {
    }

    void add(int user, const Hop& hop)
    {
        for (const PlanSymbol& symbol : symbols_of(hop)) {
            for (int i = 0; i < symbol.n_prb; ++i) {
                Place& place = d_places[index_of(symbol) + i];
                place.n_users +=
                    std::exchange(place.last_users.at(symbol.port), user) != user ? 1 : 0;
                place.shifts |= has_shift(symbol) ? 1U << symbol.cyclic_shift : 0;
                place.covers |=
                    symbol.mapping == Mapping::precoded ? 1U << symbol.cover_index : 0;
            }
        }
    }

    Patch patch_of(const Hop& hop, const CodeMapBuilder* codes, bool pairs_rows) const
    {
        Patch patch{ &hop,
                     std::nullopt,
                     1,
                     d_n_prb * subcarriers_per_prb / 2 - hop.area.first_subcarrier };
        ListedCodes listed;
        for (const PlanSymbol& symbol : symbols_of(hop)) {
            for (int i = 0; i < symbol.n_prb; ++i) {
                patch.n_users =
                    std::max(patch.n_users, d_places[index_of(symbol) + i].n_users);
            }
            const std::uint32_t all =
                has_shift(symbol) ? d_places[index_of(symbol)].shifts : 0;
            listed.shifts |= (all | all << n_shifts) >> symbol.cyclic_shift;
            listed.covers |= d_places[index_of(symbol)].covers;
        }
        if (codes != nullptr) {
            patch.codes = codes->finish(listed, pairs_rows);
        }
        return patch;
    }

private:
    struct Place {
        int n_users = 0;
        std::array<int, 2> last_users = { -1, -1 }; // By port
        std::uint32_t shifts = 0;
        std::uint32_t covers = 0;
    };

    static Span<const PlanSymbol> symbols_of(const Hop& hop)
    {
        return { hop.symbols, hop.area.n_symbols };
    }
    static bool has_shift(const PlanSymbol& symbol) { return symbol.group.has_value(); }
    int index_of(const PlanSymbol& symbol) const
    {
        return symbol.symbol * d_n_prb + symbol.start_prb;
    }

    int d_n_prb;
    std::vector<Place> d_places;
};

// Options that differ only in their codes share their patches.
Solo make_solo(int index, HopTable& user, SlotCount slot, const Occupancy& occupancy)
{
    Solo solo{ index, user.link().repetition(slot).value_or(Repetition{}).index, {}, {} };
    std::vector<std::pair<const Hop*, std::optional<CodeMapBuilder>>> drafts;
    std::set<std::array<int, 3>> taken; // Patch, cover and shift
    const auto place_of = [&](const Hop& hop) -> Solo::Place {
        for (int p = 0; p < static_cast<int>(drafts.size()); ++p) {
            auto& [first, codes] = drafts[p];
            if (const auto place = codes && first->symbols->port == hop.symbols->port
                                       ? codes->claim(hop)
                                       : std::nullopt) {
                return { &hop,
                         p,
                         place->shift,
                         !taken.insert({ p, place->cover, place->shift }).second };
            }
        }
        drafts.emplace_back(&hop, std::nullopt);
        if (CodeMapBuilder::suits(hop)) {
            drafts.back().second.emplace(hop).claim(hop);
        }
        const int p = static_cast<int>(drafts.size()) - 1;
        taken.insert({ p, 0, 0 });
        return { &hop, p, 0 };
    };
    for (int option = 0; option < user.n_options(); ++option) {
        auto& places = solo.options.emplace_back();
        for (const Hop& hop : user.in_slot(option, slot)) {
            places.push_back(place_of(hop));
        }
    }
    for (const auto& [hop, codes] : drafts) {
        solo.patches.push_back(
            occupancy.patch_of(*hop, codes ? &*codes : nullptr, false));
    }
    return solo;
}

bool can_join_groups(HopTable& user, SlotCount slot)
{
    const Link& link = user.link();
    for (int option = 0; option < user.n_options(); ++option) {
        const Hops& hops = user.in_slot(option, slot);
        const bool is_one_code =
            hops.size() <= Code::max_hops &&
            (hops.size() < 2 || hops[0].symbols->hop != hops[1].symbols->hop);
        if (!is_one_code || link.options()[option].coding.n_values() != 1) {
            return false;
        }
    }
    return link.resource().n_slots == 1 && link.resource().more_n_pucch.empty();
}

Code make_code(const Option& option,
               const Plan& plan,
               const std::vector<CodeMap::Place>& places,
               Scratch scratch)
{
    Code code{};
    const std::vector<int>& payload = option.coding.blocks.front().payload;
    for (int v = 0; v < Code::n_values; ++v) {
        auto& bits = code.uci_bits.at(v);
        for (const auto& [place, bit] : option.implied) {
            bits.at(place) = bit;
        }
        for (std::size_t k = 0; k < payload.size(); ++k) {
            bits.at(payload[k]) = v >> k & 1;
        }
        gr_complex* value = scratch.take<gr_complex>(1).data;
        to_values(
            option.coding, plan, encode(option.coding, bits.data(), scratch).data, value);
        for (std::size_t p = 0; p < places.size(); ++p) {
            Code::Place& place = code.places.at(p);
            place.cover = places[p].cover;
            place.shift = places[p].shift;
            place.real.at(v) = (*value * places[p].turn).real();
            place.imag.at(v) = (*value * places[p].turn).imag();
        }
    }
    return code;
}

// Sorts options into groups.
class Grouping
{
public:
    void add(int user, const Option& option, const Hops& hops)
    {
        std::vector<AreaKey> key;
        for (const Hop& hop : hops) {
            key.push_back(key_of(hop.area));
        }
        std::vector<Draft>& drafts = d_drafts[key];
        for (Draft& draft : drafts) {
            if (join(draft, user, option, hops)) {
                return;
            }
        }
        join(drafts.emplace_back(Draft{ &hops, { hops.begin(), hops.end() }, {} }),
             user,
             option,
             hops);
    }

    //! The users who share a group with another.
    std::set<int> sharers() const
    {
        std::set<int> users;
        for (const auto& [key, drafts] : d_drafts) {
            for (const Draft& draft : drafts) {
                for (const Group::Member& member : draft.group.members) {
                    if (draft.group.members.size() > 1) {
                        users.insert(member.user);
                    }
                }
            }
        }
        return users;
    }

    std::vector<Group> groups_of(const std::set<int>& users,
                                 const Occupancy& occupancy) const
    {
        std::vector<Group> groups;
        for (const auto& [key, drafts] : d_drafts) {
            for (const Draft& draft : drafts) {
                if (users.count(draft.group.members.front().user) > 0) {
                    Group& group = groups.emplace_back(draft.group);
                    for (std::size_t p = 0; p < draft.maps.size(); ++p) {
                        group.patches.push_back(
                            occupancy.patch_of((*draft.hops)[p], &draft.maps[p], true));
                    }
                }
            }
        }
        return groups;
    }

private:
    struct Draft {
        const Hops* hops;
        std::vector<CodeMapBuilder> maps;
        Group group;
    };

    bool join(Draft& draft, int user, const Option& option, const Hops& hops)
    {
        std::vector<CodeMapBuilder> maps = draft.maps;
        std::vector<CodeMap::Place> places;
        for (std::size_t p = 0; p < hops.size(); ++p) {
            const auto place = maps[p].claim(hops[p]);
            if (!place) {
                return false;
            }
            places.push_back(*place);
        }
        draft.maps = std::move(maps);
        Group& group = draft.group;
        const int index = static_cast<int>(group.codes.size());
        if (group.members.empty() || group.members.back().user != user) {
            group.members.push_back({ user, index, index });
        }
        ++group.members.back().end_code;
        group.codes.push_back(
            make_code(option, *hops.front().plan, places, d_pool.start()));
        return true;
    }

    std::map<std::vector<AreaKey>, std::vector<Draft>> d_drafts;
    ScratchPool d_pool;
};

// The image is the conjugate of what was compensated, and is compensated once more.
std::array<gr_complex, max_rows> image_phases(const Carrier& carrier, SlotCount slot)
{
    const OfdmTiming timing(carrier, std::nullopt);
    std::array<gr_complex, max_rows> phases{};
    for (int l = 0; l < carrier.symbols_per_slot(); ++l) {
        const gr_complex undone = std::conj(timing.phase_compensation(slot, l));
        phases.at(l) = undone * undone;
    }
    return phases;
}

} // namespace

Layout make_layout(const Carrier& carrier,
                   const std::vector<HopTable*>& users,
                   SlotCount slot,
                   bool forms_groups)
{
    Layout layout;
    Occupancy occupancy(carrier);
    Grouping grouping;
    std::set<int> active;
    std::map<AreaKey, Area> areas;
    for (int i = 0; i < static_cast<int>(users.size()); ++i) {
        const Link& link = users[i]->link();
        const bool joins = forms_groups && can_join_groups(*users[i], slot);
        for (int option = 0; option < users[i]->n_options(); ++option) {
            const Hops& hops = users[i]->in_slot(option, slot);
            for (const Hop& hop : hops) {
                occupancy.add(i, hop);
                areas.emplace(key_of(hop.area), hop.area);
                active.insert(i);
            }
            if (joins && !hops.empty()) {
                grouping.add(i, link.options()[option], hops);
            }
        }
    }

    const std::set<int> grouped = grouping.sharers();
    layout.groups = grouping.groups_of(grouped, occupancy);
    layout.grouped.assign(grouped.begin(), grouped.end());
    for (int i = 0; i < static_cast<int>(users.size()); ++i) {
        if (active.count(i) == 0) {
            layout.idle.push_back(i);
        } else if (grouped.count(i) == 0) {
            layout.solos.push_back(make_solo(i, *users[i], slot, occupancy));
        }
    }
    for (const auto& [key, area] : areas) {
        if (active.size() > 1) {
            layout.areas.push_back(area);
        }
    }
    layout.image_phases = image_phases(carrier, slot);
    return layout;
}

} // namespace gr::pucch
