// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/low_papr.h"
#include "sequence/gold.h"
#include "sequence/phase.h"
#include "sequence/phase_tables.h"

#include <boost/math/special_functions/prime.hpp>

namespace gr::pucch {
namespace {

template <std::size_t Length>
std::vector<Complex> from_table(const PhaseTable<Length>& table, int group)
{
    std::vector<Complex> sequence;
    for (const int phi : table.at(group)) {
        sequence.push_back(root_of_unity(phi, 8));
    }
    return sequence;
}

long largest_prime_below(int limit)
{
    unsigned index = 0;
    while (boost::math::prime(index + 1) < static_cast<unsigned>(limit)) {
        ++index;
    }
    return boost::math::prime(index);
}

// TS 38.211 5.2.2.1
std::vector<Complex> zadoff_chu(int group, int number, int length)
{
    const long n_zc = largest_prime_below(length);
    const long twice_q_bar = 2 * n_zc * (group + 1) / 31; // Rounded down
    const long q = (twice_q_bar + 1) / 2 + (twice_q_bar % 2 == 0 ? number : -number);
    std::vector<Complex> sequence(length);
    for (int n = 0; n < length; ++n) {
        const long m = n % n_zc;
        sequence[n] = root_of_unity(-q * m * (m + 1) / 2, n_zc);
    }
    return sequence;
}

} // namespace

std::vector<Complex> nr_base_sequence(int group, int number, int length)
{
    switch (length) {
    case 6:
        return from_table(nr_phi_6, group);
    case 12:
        return from_table(nr_phi_12, group);
    case 18:
        return from_table(nr_phi_18, group);
    case 24:
        return from_table(nr_phi_24, group);
    default:
        return zadoff_chu(group, number, length);
    }
}

std::vector<Complex> nr_type2_sequence(int group, std::uint32_t c_init, int length)
{
    const auto& table = length == 12 ? nr_type2_bits_12 : nr_type2_bits_24;
    Gold gold(c_init);
    std::vector<Complex> turns(length);
    for (int i = 0; i < length; ++i) {
        turns[i] = root_of_unity(-i, length);
    }
    std::vector<Complex> sequence(length);
    for (int i = 0; i < length; ++i) {
        const int bit = length < 30 ? table.at(group)[i] - '0' : gold.next(1);
        const Complex value = root_of_unity(1 + 2 * (i % 2) + 4 * bit, 8); // 5.1.1
        for (int n = 0; n < length; ++n) {
            sequence[n] += value * turns[i * n % length] / std::sqrt(length);
        }
    }
    return sequence;
}

std::vector<Complex> lte_base_sequence(int group, int number, int length)
{
    return length == 12   ? from_table(lte_phi_12, group)
           : length == 24 ? from_table(lte_phi_24, group)
                          : zadoff_chu(group, number, length);
}

void set_sequence(PlanSymbol& symbol, std::vector<Complex> base)
{
    long step = 0;
    for (Complex& element : base) {
        element *= symbol.cover * root_of_unity(step, subcarriers_per_prb);
        step += symbol.cyclic_shift;
    }
    symbol.sequence.assign(base.begin(), base.end());
}

} // namespace gr::pucch
