// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/variants.h"
#include "config/layout.h"
#include "sequence/low_papr.h"
#include "sequence/phase.h"

namespace gr::pucch::nr {

Complex walsh_dft3_cover(int index, int m)
{
    return root_of_unity(3 * (index / 3) * (m / 3) + 2 * (index % 3) * m, 6);
}

std::vector<int> mid_hop_positions(const Resource& resource)
{
    const int threshold = resource.variants.dmrs_threshold.value_or(4);
    const int length = resource.length();
    if (!resource.hops_within_slot() && length <= threshold) {
        return { length / 2 };
    }
    const int first = half_length(resource);
    const int second = length - first;
    if (resource.additional_dmrs && std::min(first, second) > threshold) {
        return { 1, first - 2, first + 1, length - 2 };
    }
    return { first / 2, first + second / 2 };
}

void set_comb_sequence(const Resource& resource, PlanSymbol& symbol)
{
    const int spacing = resource.occ_length.value_or(2);
    const int root = 1 + *symbol.group % 2; // Length 3 has two Zadoff-Chu sequences
    set_sequence(symbol,
                 spacing == 2
                     ? nr_base_sequence(*symbol.group, 0, 6)
                     : std::vector<Complex>{ 1.0, root_of_unity(-root, 3), 1.0 });
    // Cover n turns back by n / spacing a block, which puts its data on comb -n.
    std::vector<gr_complex> comb(subcarriers_per_prb);
    const int first = (spacing - resource.occ_index) % spacing;
    for (std::size_t n = 0; n < symbol.sequence.size(); ++n) {
        comb[first + spacing * n] = std::sqrt(spacing) * Complex(symbol.sequence[n]);
    }
    symbol.sequence = std::move(comb);
}

} // namespace gr::pucch::nr
