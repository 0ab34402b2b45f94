// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/polar_code.h"
#include "coding/crc.h"
#include "coding/tables.h"

#include <algorithm>
#include <array>
#include <cstring>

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

// Multiplies by G_N, which is its own inverse, eight bits at a time.
void polar_transform(const std::uint8_t* in, int size, std::uint8_t* out)
{
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    std::array<std::uint64_t, PolarCode::max_size / 8> words;
    std::memcpy(words.data(), in, size);
    const int n_words = size / 8;
    for (int i = 0; i < n_words; ++i) {
        words[i] ^= (words[i] >> 8) & 0x00ff00ff00ff00ffU;
        words[i] ^= (words[i] >> 16) & 0x0000ffff0000ffffU;
        words[i] ^= words[i] >> 32;
    }
    for (int half = 1; half < n_words; half *= 2) {
        for (int i = 0; i < n_words; i = (i + 1 + half) & ~half) { // Each left half
            words[i] ^= words[i + half];
        }
    }
    std::memcpy(out, words.data(), size);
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
    selected = interleave_channel(selected);
    d_source.assign(selected.begin(), selected.end());
    choose_roles(length, interleaved);

    d_open_before = { 0 };
    for (int i = 0; i < n; ++i) {
        if (d_roles[i] != Role::frozen) {
            d_open.push_back(i);
        }
        d_open_before.push_back(d_open.size());
    }
    constexpr float known_zero =
        1e15F; // Shortened bits; products of sums of these stay finite
    d_unsent.assign(n, d_rate_matching == RateMatching::shortening ? known_zero : 0.0F);
    for (const int source : d_source) {
        d_unsent[source] = 0;
    }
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
void PolarCode::encode(const std::uint8_t* payload, std::uint8_t* word) const
{
    std::array<std::uint8_t, max_size> information;
    std::copy_n(payload, d_payload_bits, information.begin());
    crc_parity(payload, d_payload_bits, d_crc_bits, &information[d_payload_bits]);

    std::fill_n(word, size(), 0);
    std::array<std::uint8_t, parity_register_length> checks{};
    const std::uint8_t* next = information.data();
    for (const int i : d_open) {
        std::uint8_t& check = checks[i % parity_register_length];
        if (d_roles[i] == Role::information) {
            word[i] = *next++;
            check ^= word[i];
        } else {
            word[i] = check;
        }
    }
    polar_transform(word, size(), word);
}

bool PolarCode::extract(const std::uint8_t* word, std::uint8_t* payload) const
{
    std::array<std::uint8_t, max_size> bits;
    polar_transform(word, size(), bits.data());
    int count = 0;
    const Role* roles = d_roles.data();
    for (const int i : d_open) {
        bits[count] = bits[i];
        count += roles[i] == Role::information ? 1 : 0;
    }
    std::copy_n(bits.begin(), d_payload_bits, payload);
    std::array<std::uint8_t, 11> parity;
    crc_parity(payload, d_payload_bits, d_crc_bits, parity.data());
    return std::equal(parity.begin(), parity.begin() + d_crc_bits, &bits[d_payload_bits]);
}

void PolarCode::match_rate(const std::uint8_t* word, float* signs) const
{
    std::array<float, max_size> mother;
    std::transform(
        word, word + size(), mother.begin(), [](int bit) { return 1 - 2 * bit; });
    match_rate(mother.data(), signs);
}

void PolarCode::match_rate(const float* mother, float* sent) const
{
#pragma GCC unroll 8
    for (const int source : d_source) {
        *sent++ = mother[source];
    }
}

Span<float> PolarCode::recover_rate(const float* sent, Scratch& scratch) const
{
    const Span<float> mother = scratch.take<float>(size());
    std::copy(d_unsent.begin(), d_unsent.end(), mother.begin());
#pragma GCC unroll 8
    for (const int source : d_source) {
        mother[source] += *sent++;
    }
    return mother;
}

} // namespace gr::pucch
