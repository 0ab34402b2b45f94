// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/convolutional_code.h"
#include "coding/crc.h"
#include "kernels/simd.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::pucch {
namespace {

// The generators 133, 171 and 165, mirrored for a register that has its newest bit
// lowest.
constexpr std::array<unsigned, 3> generators = { 0155, 0117, 0127 };
constexpr int memory = 6;
constexpr int n_states = 1 << memory;
constexpr int half = n_states / 2;

// The trellis is a ring, so the search starts and ends this many steps outside the word.
// Paths have merged after about five times the constraint length.
constexpr int lead = 36;

constexpr float sign_of(unsigned bits, int stream)
{
    return __builtin_parity(bits & generators.at(stream)) != 0 ? -1 : 1;
}

// For each stream, what each of the lower states sends for a 0. The other three branches
// of its butterfly send the same or the opposite, since all generators have both outer
// taps.
constexpr auto branch_signs = [] {
    std::array<std::array<float, half>, 3> signs{};
    for (int stream = 0; stream < 3; ++stream) {
        for (int state = 0; state < half; ++state) {
            signs.at(stream).at(state) = sign_of(2 * state, stream);
        }
    }
    return signs;
}();

// Viterbi's forward pass. For each step and state it writes by how much the path from the
// upper state beats that from the lower one. Returns the best last state.
PUCCH_CLONES int add_compare_select(const float* ring,
                                    int ring_steps,
                                    int n_steps,
                                    float* __restrict margins)
{
    std::array<float, n_states> metrics{};
    std::array<float, n_states> next{};
    int at = ((-lead) % ring_steps + ring_steps) % ring_steps;
    for (int step = 0; step < n_steps; ++step, margins += n_states) {
        const float* soft = ring + std::ptrdiff_t{ 3 } * at;
        const float level = metrics[0];
        for (std::ptrdiff_t j = 0; j < half; ++j) {
            const float branch = branch_signs[0][j] * soft[0] +
                                 branch_signs[1][j] * soft[1] +
                                 branch_signs[2][j] * soft[2];
            const float lower = metrics[j] - level;
            const float upper = metrics[j + half] - level;
            next[2 * j] = std::max(lower + branch, upper - branch);
            next[2 * j + 1] = std::max(lower - branch, upper + branch);
            margins[2 * j] = upper - lower - 2 * branch;
            margins[2 * j + 1] = upper - lower + 2 * branch;
        }
        metrics = next;
        at = at + 1 == ring_steps ? 0 : at + 1;
    }
    return static_cast<int>(std::max_element(metrics.begin(), metrics.end()) -
                            metrics.begin());
}

} // namespace

ConvolutionalCode::ConvolutionalCode(int payload_bits, int length)
    : d_word_size(payload_bits + crc_bits)
{
    constexpr std::array<int, 32> columns = {
        1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
        0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30
    }; // Table 5.1.4-2
    const int n_rows = (d_word_size + 31) / 32;
    for (int i = 0; static_cast<int>(d_sources.size()) < length; ++i) {
        const int step =
            i % n_rows * 32 + columns.at(i / n_rows % 32) - (32 * n_rows - d_word_size);
        if (step >= 0) {
            d_sources.push_back(3 * step + i / n_rows / 32 % 3);
        }
    }
}

void ConvolutionalCode::encode(const std::uint8_t* payload, float* signs) const
{
    const int n_bits = d_word_size - crc_bits;
    std::vector<std::uint8_t> word(payload, payload + n_bits);
    word.resize(d_word_size);
    crc_parity(payload, n_bits, crc_bits, &word[n_bits]);
    encode_word(word.data(), signs);
}

void ConvolutionalCode::encode_word(const std::uint8_t* word, float* signs) const
{
    std::vector<std::uint8_t> registers(d_word_size);
    unsigned bits = 0;
    for (int step = -memory; step < d_word_size; ++step) {
        bits = bits << 1U | word[step < 0 ? step + d_word_size : step];
        registers[std::max(step, 0)] = bits;
    }
    for (const int source : d_sources) {
        *signs++ = sign_of(registers[source / 3], source % 3);
    }
}

bool ConvolutionalCode::passes_crc(const std::uint8_t* word) const
{
    std::array<std::uint8_t, crc_bits> parity{};
    crc_parity(word, d_word_size - crc_bits, crc_bits, parity.data());
    return std::equal(parity.begin(), parity.end(), word + d_word_size - crc_bits);
}

const std::uint8_t*
ConvolutionalCode::decode(const float* soft, int count, Scratch& scratch) const
{
    const int size = d_word_size;
    std::uint8_t* words = scratch.take<std::uint8_t>(count * size).data;
    Scratch rest = scratch;
    const Span<float> ring = rest.filled<float>(3 * size);
    for (const int source : d_sources) {
        ring[source] += *soft++;
    }
    const int n_steps = size + 2 * lead;
    float* margins = rest.take<float>(n_steps * n_states).data;
    const auto margin = [&](int step, int state) {
        return margins[step * n_states + state];
    };
    const auto before = [&](int step, int state) {
        return state / 2 + (margin(step, state) > 0 ? half : 0);
    };
    const auto place = [&](int step) { return (step + (size - 1) * lead) % size; };

    int* path = rest.take<int>(n_steps).data; // The state after each step
    path[n_steps - 1] = add_compare_select(ring.data, size, n_steps, margins);
    for (int step = n_steps - 1; step > 0; --step) {
        path[step - 1] = before(step, path[step]);
    }
    for (int step = lead; step < lead + size; ++step) {
        words[place(step)] = path[step] & 1;
    }

    // A detour ends where the best path has only narrowly beaten another.
    const Span<int> ends = rest.take<int>(size);
    std::iota(ends.begin(), ends.end(), lead + lead / 2);
    const int n_detours = std::min(count - 1, size);
    std::partial_sort(
        ends.begin(), ends.begin() + n_detours, ends.end(), [&](int a, int b) {
            return std::abs(margin(a, path[a])) < std::abs(margin(b, path[b]));
        });
    for (int i = 1; i < count; ++i) {
        std::uint8_t* word = words + std::ptrdiff_t{ i } * size;
        std::copy_n(words, size, word);
        const int end = ends[(i - 1) % size];
        for (int step = end - 1, state = path[step] ^ half;
             step >= std::max(end - size, 0) && state != path[step];
             state = before(step--, state)) {
            word[place(step)] = state & 1;
        }
    }
    return words;
}

} // namespace gr::pucch
