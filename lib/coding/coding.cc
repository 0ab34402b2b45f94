// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/coding.h"
#include "kernels/simd.h"
#include "sequence/phase.h"

#include <numeric>

namespace gr::pucch {

namespace {


PUCCH_INLINE float qpsk_axis(int scrambling_bit)
{
    return static_cast<float>(sqrt_half) * static_cast<float>(1 - 2 * scrambling_bit);
}

} // namespace

PUCCH_CLONES void CodeBlock::encode(const std::uint8_t* input, float* signs) const
{
    if (convolutional) {
        convolutional->encode(input, signs);
        return;
    }
    if (polar) {
        std::array<std::uint8_t, PolarCode::max_size> word;
        polar->encode(input, word.data());
        polar->match_rate(word.data(), signs);
        return;
    }
    std::uint32_t message = 0;
    for (int k = 0; k < n_inputs(); ++k) {
        message |= std::uint32_t{ input[k] } << k;
    }
    for (const std::uint32_t row : rows) {
        *signs++ = static_cast<float>(1 - 2 * coded_bit(row, message));
    }
}

void CodeBlock::scatter(const float* own, float* all) const
{
    if (is_contiguous()) {
        std::copy_n(own, n_outputs(), all + positions.front());
        return;
    }
    for (const int position : positions) {
        all[position] = *own++;
    }
}

void CodeBlock::gather(const float* all, float* own) const
{
    if (is_contiguous()) {
        std::copy_n(all + positions.front(), n_outputs(), own);
        return;
    }
    for (const int position : positions) {
        *own++ = all[position];
    }
}

void Coding::add_value(std::initializer_list<Complex> value_axes)
{
    const int value = axes.empty() ? 0 : n_values();
    for (const Complex axis : value_axes) {
        axes.push_back({ value, gr_complex(axis) });
    }
}

void Coding::add_qpsk(int count)
{
    n_qpsk_bits += n_qpsk_bits == n_bits() ? count : 0;
    for (int i = 0; i < count; i += 2) {
        add_value({ { sqrt_half, 0 }, { 0, sqrt_half } });
    }
}

void Coding::add_uncoded(const std::vector<int>& payload,
                         std::initializer_list<Complex> value_axes)
{
    CodeBlock& block = blocks.emplace_back();
    block.payload = payload;
    block.positions =
        index_range(static_cast<int>(axes.size()), static_cast<int>(payload.size()));
    for (std::size_t k = 0; k < payload.size(); ++k) {
        block.rows.push_back(1U << k);
    }
    add_value(value_axes);
}

std::vector<int> index_range(int first, int count)
{
    std::vector<int> range(count);
    std::iota(range.begin(), range.end(), first);
    return range;
}

Span<float> encode(const Coding& coding, const std::uint8_t* uci_bits, Scratch& scratch)
{
    const Span<float> signs = scratch.filled(coding.n_bits(), 1.0F);
    for (const CodeBlock& block : coding.blocks) {
        if (block.positions.empty()) {
            continue;
        }
        Scratch rest = scratch;
        Span<std::uint8_t> input = rest.list<std::uint8_t>(block.n_inputs());
        for (const int place : block.payload) {
            input.push_back(place == filler_bit ? 0 : uci_bits[place]);
        }
        float* own = rest.take<float>(block.n_outputs()).data;
        block.encode(input.data, own);
        block.scatter(own, signs.data);
    }
    return signs;
}

PUCCH_CLONES void
to_values(const Coding& coding, const Plan& plan, const float* signs, gr_complex* values)
{
    const int n_plain = n_plain_bits(coding, plan);
    const std::uint8_t* scrambling = plan.scrambling.data();
    auto* __restrict parts = reinterpret_cast<float*>(values);
    for (int i = 0; i < n_plain; ++i) {
        parts[i] = qpsk_axis(scrambling[i]) * signs[i];
    }
    gr_complex sum = 0;
    for (int i = n_plain, last = -1; i < coding.n_bits(); ++i) {
        const int value = coding.axes[i].value;
        sum = (value == last ? sum : 0) + signs[i] * scrambled_axis(coding, plan, i);
        values[last = value] = sum;
    }
}

PUCCH_CLONES void add_to_bits(const Coding& coding,
                              const Plan& plan,
                              const gr_complex* values,
                              float* __restrict bits)
{
    const int n_plain = n_plain_bits(coding, plan);
    const std::uint8_t* scrambling = plan.scrambling.data();
    const auto* parts = reinterpret_cast<const float*>(values);
    for (int i = 0; i < n_plain; ++i) {
        bits[i] += qpsk_axis(scrambling[i]) * parts[i];
    }
    for (int i = n_plain; i < coding.n_bits(); ++i) {
        bits[i] +=
            (std::conj(scrambled_axis(coding, plan, i)) * values[coding.axes[i].value])
                .real();
    }
}

} // namespace gr::pucch
