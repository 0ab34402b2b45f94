// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/code_search.h"

namespace gr::pucch {

namespace {

using Values __attribute__((vector_size(4 * Code::n_values), aligned(4), may_alias)) =
    float;

struct Scores {
    Values energies{};
    Values powers{}; // Over all antennas
};

PUCCH_INLINE Scores scores_of(const Code::Place& place,
                              const PatchEvidence& patch,
                              float n_rx)
{
    const CoverEvidence& cover = patch.covers[place.cover];
    const Values real = *reinterpret_cast<const Values*>(place.real.data());
    const Values imag = *reinterpret_cast<const Values*>(place.imag.data());
    const gr_complex vote = cover.vote[place.shift];
    const gr_complex skew = cover.skew[place.shift];
    const Values norm =
        cover.norm.real(place.shift) + real * skew.real() + imag * skew.imag();
    constexpr float least_norm = 1e-4; // Below this it is rounding
    const Values per_norm = 1 / (norm > least_norm ? norm : least_norm - Values{});
    const Values energies = per_norm * (cover.energy.real(place.shift) +
                                        real * vote.real() + imag * vote.imag());
    return { energies, (energies - n_rx) * per_norm * cover.variance.real(place.shift) };
}

} // namespace

PUCCH_CLONES void choose_codes(const Group& group,
                               Span<const PatchEvidence> evidence,
                               int n_rx,
                               CodeChoice* choices)
{
    const auto antennas = static_cast<float>(n_rx);
    const float per_line = 1 / (antennas * static_cast<float>(evidence.size));
    for (const Group::Member& member : group.members) {
        float best = -HUGE_VALF;
        for (int i = member.first_code; i < member.end_code; ++i) {
            const Code& code = group.codes[i];
            const Scores first = scores_of(code.places[0], evidence[0], antennas);
            const Scores second = evidence.size > 1
                                      ? scores_of(code.places[1], evidence[1], antennas)
                                      : Scores{};
            const Values all = first.energies + second.energies;
            const int low = all[1] > all[0] ? 1 : 0;
            const int high = all[3] > all[2] ? 3 : 2;
            const int value = low + (high - low) * static_cast<int>(all[high] > all[low]);
            if (i == member.first_code || all[value] > best) {
                best = all[value];
                *choices = { &code,
                             value,
                             { std::max(first.energies[value], 0.0F),
                               std::max(second.energies[value], 0.0F) },
                             std::max(per_line *
                                          (first.powers[value] + second.powers[value]),
                                      0.0F) };
            }
        }
        ++choices;
    }
}

} // namespace gr::pucch
