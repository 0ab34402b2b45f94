// SPDX-License-Identifier: GPL-3.0-or-later
// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/combs.h"
#include "kernels/simd.h"

#include <algorithm>
#include <numeric>

namespace gr::pucch {
namespace {

// What all the users' DMRS leave may be this many times the noise. The excess is leakage,
// and since most elements are data, it then costs a few tenths of a dB at worst.
constexpr float tolerance = 1.5;
// Leakage too faint for that test would still cost a user who is this much weaker.
constexpr double most_power_ratio = 8;

bool is_dmrs(const Hop& hop, int l) { return (hop.shape->dmrs_symbols >> l & 1U) != 0; }

bool are_apart(const Hop& a, const Hop& b)
{
    if (!(a.area == b.area) || a.shape->dmrs_symbols != b.shape->dmrs_symbols) {
        return false;
    }
    const int width = a.area.n_subcarriers;
    for (int l = 0, first = 0; l < a.area.n_symbols; ++l, first += width) {
        const bool overlap =
            is_dmrs(a, l)
                ? std::abs(inner_product(&a.dmrs[first], &b.dmrs[first], width)) > 1e-3
                : std::inner_product(&a.shape->power[2L * first],
                                     a.shape->power.data() + 2L * (first + width),
                                     &b.shape->power[2L * first],
                                     0.0F) > 0;
        if (overlap) {
            return false;
        }
    }
    return true;
}

// Takes the DMRS of `hop` out of each DMRS symbol. Returns the energy left in those.
PUCCH_CLONES float project_out(const Hop& hop, gr_complex* elements, int n_rx)
{
    const int width = hop.area.n_subcarriers;
    const float scale = 1 / (hop.shape->dmrs_power * static_cast<float>(width));
    float left = 0;
    for (int antenna = 0; antenna < n_rx; ++antenna) {
        const gr_complex* dmrs = hop.dmrs.data();
        for (int l = 0; l < hop.area.n_symbols; ++l, dmrs += width, elements += width) {
            if (is_dmrs(hop, l)) {
                const gr_complex gain = scale * inner_product(dmrs, elements, width);
                for (int k = 0; k < width; k += quad_size) {
                    add_to(elements + k, times(-gain, quad_at(dmrs + k)));
                }
                left += energy_of(elements, width);
            }
        }
    }
    return left;
}

// Up to a factor that all members share.
PUCCH_CLONES double dmrs_energy(const Member& member)
{
    double energy = 0;
    for (const Reception& reception : member.finding.observation.front()) {
        const Hop& hop = *reception.hop;
        for (int antenna = 0; antenna < reception.n_rx; ++antenna) {
            energy += std::norm(inner_product(
                hop.dmrs.data(), reception.antenna(antenna), hop.area.size()));
        }
    }
    return energy / std::pow(double{ member.user().gain() }, 2);
}

bool are_alike(Span<Member> members)
{
    double least = HUGE_VAL;
    double most = 0;
    for (const Member& member : members) {
        if (!member.user().tracked_offsets().is_zero() ||
            member.finding.observation.front().size != member.turn->hops.front().size) {
            return false;
        }
        const double energy = dmrs_energy(member);
        least = std::min(least, energy);
        most = std::max(most, energy);
    }
    return most < most_power_ratio * least;
}

Reception copy_of(Reception reception, Scratch& scratch)
{
    const auto copy =
        scratch.take<gr_complex>(reception.n_rx * reception.hop->area.size());
    std::copy_n(std::exchange(reception.elements, copy.data), copy.size, copy.data);
    return reception;
}

Receptions without_others(Span<Member> members, const Member& member, Scratch& scratch)
{
    const Receptions received = member.finding.observation.front();
    Receptions cleaned = scratch.list<Reception>(received.size);
    for (int i = 0; i < received.size; ++i) {
        Reception& own = cleaned.push_back(copy_of(received[i], scratch));
        const HopShape& shape = *own.hop->shape;
        for (const Member& other : members) {
            if (&other != &member) {
                project_out(other.turn->hops.front()[i], own.elements, own.n_rx);
                own.noise_share -=
                    static_cast<float>(shape.n_dmrs) /
                    static_cast<float>(shape.modes.width * shape.n_elements);
            }
        }
        own.energy = energy_of(own.elements, own.n_rx * own.hop->area.size());
    }
    return cleaned;
}

// The power per element of what no user's DMRS explains: noise, and leakage.
float dmrs_residual(Receptions cleaned, int n_users, Scratch scratch)
{
    float energy = 0;
    int dimensions = 0;
    for (const Reception& reception : cleaned) {
        const Hop& hop = *reception.hop;
        const int width = hop.area.n_subcarriers;
        energy += project_out(hop, copy_of(reception, scratch).elements, reception.n_rx);
        dimensions += reception.n_rx * hop.shape->n_dmrs / width * (width - n_users);
    }
    return energy / static_cast<float>(dimensions);
}

// A user who was not decoded shows only that the noise is no more than all its elements.
float noise_of(const Finding& finding, const UserReceiver& user, Scratch scratch)
{
    if (finding.hypothesis->has_part1) {
        return measure_levels(finding.fits, usual_excess * user.design_snr(), scratch)
            .noise;
    }
    float energy = 0;
    float dimensions = 0;
    for (const Reception& reception : finding.observation.front()) {
        energy += reception.energy;
        dimensions +=
            reception.noise_share *
            static_cast<float>(reception.n_rx * reception.hop->shape->n_elements);
    }
    return energy / dimensions;
}

} // namespace

bool has_combs(const Group& group)
{
    const auto is_plain = [](const Turn& turn) {
        const Span<const Hop> hops = turn.hops.front();
        return turn.hops.size() == 1 &&
               turn.user->decoder().link().resource().n_slots == 1 &&
               std::all_of(hops.begin(), hops.end(), [](const Hop& hop) {
                   return hop.mask() != nullptr && !hop.shape->constant_modulus;
               });
    };
    const auto& turns = group.turns;
    for (auto turn = turns.begin(); turn != turns.end(); ++turn) {
        const Span<const Hop> own = turn->hops.front();
        if (!is_plain(*turn) || !std::all_of(turns.begin(), turn, [&](const Turn& other) {
                const Span<const Hop> hops = other.hops.front();
                return std::equal(
                    own.begin(), own.end(), hops.begin(), hops.end(), are_apart);
            })) {
            return false;
        }
    }
    return true;
}

bool detect_on_combs(Span<Member> members, Scratch& scratch)
{
    if (!are_alike(members)) {
        return false;
    }
    Span<Finding> findings = scratch.list<Finding>(members.size);
    for (const Member& member : members) {
        const UserReceiver& user = member.user();
        const Receptions cleaned = without_others(members, member, scratch);
        if (std::any_of(cleaned.begin(), cleaned.end(), [](const Reception& reception) {
                return reception.energy <= least_energy;
            })) {
            return false;
        }
        Finding& finding = findings.push_back({ scratch.list<Receptions>(1), {}, {} });
        finding.observation.push_back(cleaned);
        finding.hypothesis = user.search(finding.observation, Focus::all_modes, scratch);
        finding.fits = user.fit(cleaned, *finding.hypothesis, scratch);
        if (dmrs_residual(cleaned, members.size, scratch) >
            tolerance * noise_of(finding, user, scratch)) {
            return false;
        }
    }
    for (int i = 0; i < members.size; ++i) {
        members[i].finding = findings[i];
    }
    return true;
}

} // namespace gr::pucch
