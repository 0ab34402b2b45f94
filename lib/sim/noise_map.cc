// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/noise_map.h"
#include "link/link.h"
#include "link/stand_ins.h"

#include <set>

namespace gr::pucch {
namespace {

// Each is a symbol and a PRB.
using Places = std::set<std::pair<int, int>>;

Places places_in_use(const Carrier& carrier, const std::vector<User>& users)
{
    Places places;
    for (const Resource& resource : resources_of(carrier, users)) {
        for (const PlanSymbol& s : footprint(carrier, resource)) {
            for (int prb = s.start_prb; prb < s.start_prb + s.n_prb; ++prb) {
                places.emplace(s.symbol, prb);
            }
        }
    }
    return places;
}

} // namespace

NoiseMap noise_map(const Carrier& carrier, const std::vector<User>& users, bool is_whole)
{
    const Places places = places_in_use(carrier, users);
    NoiseMap map;
    for (int symbol = 0; symbol < carrier.symbols_per_slot(); ++symbol) {
        const auto is_used = [&](int prb) { return places.count({ symbol, prb }) != 0; };
        for (int prb = 0; prb < carrier.n_prb; ++prb) {
            const int start = (symbol * carrier.n_prb + prb) * subcarriers_per_prb;
            // Without the half shift, a PRB's image reaches one subcarrier into the next.
            const int mirror = carrier.n_prb - 1 - prb;
            const bool is_mirror =
                is_used(mirror) || (!carrier.is_half_shifted() && is_used(mirror + 1));
            if (is_used(prb)) {
                map.in_use.push_back(start);
            } else if (is_whole || is_mirror || is_used(prb - 1) || is_used(prb + 1)) {
                map.around.push_back(start);
            }
        }
    }
    return map;
}

} // namespace gr::pucch
