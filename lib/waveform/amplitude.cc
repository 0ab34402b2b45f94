// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/layout.h"
#include "link/beacon.h"
#include "link/stand_ins.h"
#include <gnuradio/pucch/amplitude.h>

namespace gr::pucch {
namespace {

// Peak over RMS. The short base sequences stay under 3 dB. Nothing exceeds the square
// root of its width, and wide symbols pass 12 dB less than once in ten thousand.
double crest_factor(const PlanSymbol& symbol, int n_prb)
{
    if (symbol.group && n_prb <= 2) {
        return 1.45;
    }
    return std::min(std::sqrt(subcarriers_per_prb * n_prb), 4.0);
}

} // namespace

double
peak_amplitude(const OfdmTiming& timing, const std::vector<User>& users, bool beacon)
{
    const Carrier& carrier = timing.carrier();
    validate(carrier, users);
    std::vector<double> peaks(carrier.symbols_per_slot());
    // A plan's symbols may be parts of `n_prb` PRBs that are sent together.
    using Alternative = std::pair<std::vector<PlanSymbol>, int>;
    const auto add = [&](const std::vector<Alternative>& alternatives, double amplitude) {
        std::vector<double> own(peaks.size());
        for (const auto& [symbols, n_prb] : alternatives) {
            for (const PlanSymbol& s : symbols) {
                own[s.symbol] = std::max(own[s.symbol],
                                         amplitude * crest_factor(s, n_prb) *
                                             std::sqrt(subcarriers_per_prb * n_prb));
            }
        }
        std::transform(
            own.begin(), own.end(), peaks.begin(), peaks.begin(), std::plus<>());
    };
    for (const User& user : users) {
        std::vector<Alternative> plans;
        for (const Resource& resource : resources_of(carrier, { user })) {
            plans.emplace_back(footprint(carrier, resource),
                               used_prbs(fitted(carrier, resource)));
        }
        add(plans, user.amplitude());
    }
    if (beacon) {
        const BeaconPlace place = beacon_place(carrier, users);
        add({ { Beacon(carrier, place).plan()->symbols, place.n_prb } }, 1);
    }
    return *std::max_element(peaks.begin(), peaks.end()) / std::sqrt(timing.fft_size());
}

} // namespace gr::pucch
