// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/beacon.h"
#include "link/stand_ins.h"
#include <gnuradio/pucch/amplitude.h>

namespace gr::pucch {
namespace {

// Peak over RMS. The short base sequences stay under 3 dB. Nothing exceeds the square
// root of its width, and wide symbols pass 12 dB less than once in ten thousand.
double crest_factor(const PlanSymbol& symbol)
{
    if (symbol.group && symbol.n_prb <= 2) {
        return 1.45;
    }
    return std::min(std::sqrt(symbol.n_subcarriers()), 4.0);
}

} // namespace

double
peak_amplitude(const OfdmTiming& timing, const std::vector<User>& users, bool beacon)
{
    const Carrier& carrier = timing.carrier();
    validate(carrier, users);
    std::vector<double> peaks(carrier.symbols_per_slot());
    const auto add = [&](const std::vector<Plan>& alternatives, double amplitude) {
        std::vector<double> own(peaks.size());
        for (const Plan& alternative : alternatives) {
            for (const PlanSymbol& s : alternative.symbols) {
                own[s.symbol] =
                    std::max(own[s.symbol],
                             amplitude * crest_factor(s) * std::sqrt(s.n_subcarriers()));
            }
        }
        std::transform(
            own.begin(), own.end(), peaks.begin(), peaks.begin(), std::plus<>());
    };
    for (const User& user : users) {
        std::vector<Plan> plans;
        for (const Resource& resource : resources_of(carrier, { user })) {
            plans.push_back({ footprint(carrier, resource), {} });
        }
        add(plans, user.amplitude());
    }
    if (beacon) {
        add({ *Beacon(carrier, beacon_place(carrier, users)).plan() }, 1);
    }
    return *std::max_element(peaks.begin(), peaks.end()) / std::sqrt(timing.fft_size());
}

} // namespace gr::pucch
