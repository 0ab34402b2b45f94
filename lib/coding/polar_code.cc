// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/polar_code.h"
#include "coding/crc.h"
#include "coding/tables.h"

#include <algorithm>
#include <array>

namespace gr::pucch {
namespace {

int ceil_log2(int value)
{
    int power = 0;
    while ((1 << power) < value) {
        ++power;
    }
    return power;
}

// TS 38.212 6.3.1.3.1
int parity_check_count(int k) { return k <= 25 ? 3 : 0; }

// TS 38.212 5.3.1
int mother_length(int k, int e)
{
    int n1 = ceil_log2(e);
    if (16 * e <= 9 * (1 << n1) && 16 * k < 9 * e) {
        --n1;
    }
    return 1 << std::clamp(std::min(n1, ceil_log2(8 * k)), 5, 10);
}

// J(n) of TS 38.212 5.4.1.1
std::vector<int> subblock_interleaver(int n)
{
    const int subblock = n / 32;
    std::vector<int> pattern(n);
    for (int i = 0; i < n; ++i) {
        pattern[i] = polar_subblock_pattern.at(i / subblock) * subblock + i % subblock;
    }
    return pattern;
}

// TS 38.212 5.4.1.3: into a triangle by rows, out by columns
std::vector<int> interleave_channel(const std::vector<int>& input)
{
    const int e = static_cast<int>(input.size());
    int side = 0;
    while (side * (side + 1) / 2 < e) {
        ++side;
    }
    std::vector<int> output;
    for (int column = 0; column < side; ++column) {
        for (int row = 0, k = column; row < side - column && k < e; k += side - row++) {
            output.push_back(input[k]);
        }
    }
    return output;
}

// Multiplies by G_N, which is its own inverse.
void polar_transform(Bits& bits)
{
    for (std::size_t half = 1; half < bits.size(); half *= 2) {
        for (std::size_t start = 0; start < bits.size(); start += 2 * half) {
            for (std::size_t i = start; i < start + half; ++i) {
                bits[i] ^= bits[i + half];
            }
        }
    }
}

} // namespace

int PolarCode::shortest_length(int payload_bits, int crc_bits)
{
    return payload_bits + crc_bits + parity_check_count(payload_bits + crc_bits);
}

// TS 38.212 5.4.1.2
PolarCode::PolarCode(int payload_bits, int crc_bits, int length)
    : d_payload_bits(payload_bits), d_crc_bits(crc_bits)
{
    const int k = payload_bits + crc_bits;
    const int n = mother_length(k, length);
    if (length < n) {
        d_rate_matching =
            16 * k <= 7 * length ? RateMatching::puncturing : RateMatching::shortening;
    }
    const std::vector<int> interleaved = subblock_interleaver(n);
    const int skipped = d_rate_matching == RateMatching::puncturing ? n - length : 0;
    std::vector<int> selected(length);
    for (int i = 0; i < length; ++i) {
        selected[i] = interleaved[(i + skipped) % n];
    }
    d_source = interleave_channel(selected);
    choose_roles(length, interleaved);
}

// TS 38.212 5.4.1.1 and 5.3.1.2
void PolarCode::choose_roles(int length, const std::vector<int>& interleaved)
{
    const int n = static_cast<int>(interleaved.size());
    const int k = d_payload_bits + d_crc_bits;
    std::vector<bool> usable(n, d_rate_matching == RateMatching::repetition);
    for (const int sent : d_source) {
        usable[sent] = true;
    }
    if (d_rate_matching == RateMatching::puncturing) {
        const int weak = 4 * length >= 3 * n ? (3 * n - 2 * length + 3) / 4
                                             : (9 * n - 4 * length + 15) / 16;
        std::fill_n(usable.begin(), weak, false);
    }

    const int n_checks = parity_check_count(k);
    std::vector<int> chosen; // Most reliable first
    std::copy_if(polar_reliability.rbegin(),
                 polar_reliability.rend(),
                 std::back_inserter(chosen),
                 [&](int index) { return index < n && usable[index]; });
    chosen.resize(k + n_checks);

    d_roles.assign(n, Role::frozen);
    for (const int index : chosen) {
        d_roles[index] = Role::information;
    }
    const int by_row_weight = n_checks > 0 && length - k + 3 > 192 ? 1 : 0;
    for (int i = k + by_row_weight; i < k + n_checks; ++i) {
        d_roles[chosen[i]] = Role::parity_check;
    }
    if (by_row_weight > 0) {
        const auto lightest =
            std::min_element(chosen.begin(), chosen.begin() + k, [](int a, int b) {
                return __builtin_popcount(a) < __builtin_popcount(b);
            });
        d_roles[*lightest] = Role::parity_check;
    }
}

// TS 38.212 5.3.1.2
Bits PolarCode::encode(const Bits& payload) const
{
    Bits information = payload;
    const Bits parity = crc_parity(payload, d_payload_bits, d_crc_bits);
    information.insert(information.end(), parity.begin(), parity.end());

    Bits word(d_roles.size());
    std::array<std::uint8_t, parity_register_length> checks{};
    auto next = information.begin();
    for (std::size_t i = 0; i < word.size(); ++i) {
        std::uint8_t& check = checks[i % parity_register_length];
        if (d_roles[i] == Role::information) {
            word[i] = *next++;
            check ^= word[i];
        } else if (d_roles[i] == Role::parity_check) {
            word[i] = check;
        }
    }
    polar_transform(word);
    return match_rate(word);
}

Bits PolarCode::match_rate(const Bits& codeword) const
{
    Bits sent(d_source.size());
    std::transform(d_source.begin(), d_source.end(), sent.begin(), [&](int source) {
        return codeword[source];
    });
    return sent;
}

std::vector<float> PolarCode::recover_rate(const std::vector<float>& soft_bits) const
{
    constexpr float known_zero = 1e20F; // Shortened bits; sums of these stay finite
    std::vector<float> mother(
        d_roles.size(), d_rate_matching == RateMatching::shortening ? known_zero : 0.0F);
    for (const int source : d_source) {
        mother[source] = 0;
    }
    for (std::size_t i = 0; i < d_source.size(); ++i) {
        mother[d_source[i]] += soft_bits[i];
    }
    return mother;
}

bool PolarCode::extract(Bits codeword, Bits& payload) const
{
    polar_transform(codeword);
    payload.clear();
    for (std::size_t i = 0; i < codeword.size(); ++i) {
        if (d_roles[i] == Role::information) {
            payload.push_back(codeword[i]);
        }
    }
    const Bits parity = crc_parity(payload, d_payload_bits, d_crc_bits);
    const bool holds =
        std::equal(parity.begin(), parity.end(), payload.begin() + d_payload_bits);
    payload.resize(d_payload_bits);
    return holds;
}

} // namespace gr::pucch
