// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/groups.h"

#include <boost/pending/disjoint_sets.hpp>

namespace gr::pucch {
namespace {

using Sets = boost::disjoint_sets_with_storage<>;

struct OwnedHop {
    const Hop* hop;
    std::size_t user;
};

Area bounding(const Area& a, const Area& b)
{
    const int symbol = std::min(a.first_symbol, b.first_symbol);
    const int subcarrier = std::min(a.first_subcarrier, b.first_subcarrier);
    return { symbol,
             std::max(a.first_symbol + a.n_symbols, b.first_symbol + b.n_symbols) -
                 symbol,
             subcarrier,
             std::max(a.first_subcarrier + a.n_subcarriers,
                      b.first_subcarrier + b.n_subcarriers) -
                 subcarrier };
}

// Each PRB of each symbol remembers the last hop that used it.
void join_overlapping(const Carrier& carrier,
                      const std::vector<OwnedHop>& hops,
                      Sets& patches,
                      Sets& groups)
{
    const std::size_t vacant = hops.size();
    std::vector<std::size_t> last(
        std::size_t{ 1 } * carrier.symbols_per_slot() * carrier.n_prb, vacant);
    for (std::size_t i = 0; i < hops.size(); ++i) {
        for (int l = 0; l < hops[i].hop->area.n_symbols; ++l) {
            const PlanSymbol& symbol = hops[i].hop->symbols[l];
            for (int prb = symbol.start_prb; prb < symbol.start_prb + symbol.n_prb;
                 ++prb) {
                const std::size_t other =
                    std::exchange(last[symbol.symbol * carrier.n_prb + prb], i);
                if (other != vacant) {
                    patches.union_set(i, other);
                    groups.union_set(hops[i].user, hops[other].user);
                }
            }
        }
    }
}

void add_patch(Patch patch, Group& group)
{
    patch.mask.resize(std::size_t{ 2 } * patch.area.size());
    for (const Hop* hop : patch.hops) {
        group.patch_of[hop] = static_cast<int>(group.patches.size());
        const float* power = hop->shape->power.data();
        for (int l = 0; l < hop->area.n_symbols; ++l) {
            float* mask = &patch.mask[std::size_t{ 2 } * patch.area.row_of(hop->area, l)];
            for (int i = 0; i < 2 * hop->area.n_subcarriers; ++i) {
                mask[i] += *power++;
            }
        }
    }
    patch.n_elements =
        patch.area.size() -
        static_cast<int>(std::count(patch.mask.begin(), patch.mask.end(), 0) / 2);
    group.patches.push_back(std::move(patch));
}

} // namespace

std::vector<Group> find_groups(const Carrier& carrier, const std::vector<Turn>& turns)
{
    std::vector<OwnedHop> hops;
    for (std::size_t user = 0; user < turns.size(); ++user) {
        for (const auto& option : turns[user].hops) {
            for (const Hop& hop : option) {
                hops.push_back({ &hop, user });
            }
        }
    }
    Sets patch_sets(hops.size());
    Sets group_sets(turns.size());
    join_overlapping(carrier, hops, patch_sets, group_sets);

    std::vector<Group> groups(turns.size());
    for (std::size_t user = 0; user < turns.size(); ++user) {
        groups[group_sets.find_set(user)].turns.push_back(turns[user]);
    }
    std::vector<Patch> patches(hops.size());
    for (std::size_t i = 0; i < hops.size(); ++i) {
        Patch& patch = patches[patch_sets.find_set(i)];
        const Area& area = hops[i].hop->area;
        patch.area = patch.hops.empty() ? area : bounding(patch.area, area);
        patch.hops.push_back(hops[i].hop);
    }
    for (std::size_t i = 0; i < hops.size(); ++i) {
        Group& group = groups[group_sets.find_set(hops[i].user)];
        const int place =
            carrier.n_subcarriers() / 2 - hops[i].hop->area.first_subcarrier;
        group.touches_dc |= place >= 0 && place < hops[i].hop->area.n_subcarriers;
        if (!patches[i].hops.empty() && group.turns.size() > 1) {
            add_patch(std::move(patches[i]), group);
        }
    }
    groups.erase(std::remove_if(groups.begin(),
                                groups.end(),
                                [](const Group& group) { return group.turns.empty(); }),
                 groups.end());
    return groups;
}

} // namespace gr::pucch
