// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/coding.h"
#include "sequence/phase.h"

#include <numeric>

namespace gr::pucch {

Bits CodeBlock::encode(const Bits& input) const
{
    if (polar) {
        return polar->encode(input);
    }
    std::uint32_t message = 0;
    for (std::size_t k = 0; k < input.size(); ++k) {
        message |= std::uint32_t{ input[k] } << k;
    }
    Bits coded;
    for (const std::uint32_t row : rows) {
        coded.push_back(coded_bit(row, message));
    }
    return coded;
}

void Coding::add_value(std::initializer_list<Complex> value_axes)
{
    const int value = axes.empty() ? 0 : n_values();
    for (const Complex axis : value_axes) {
        axes.push_back({ value, axis });
    }
}

void Coding::add_qpsk(int n_bits)
{
    for (int i = 0; i < n_bits; i += 2) {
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

std::vector<double> encode(const Coding& coding, const Bits& uci_bits)
{
    std::vector<double> signs(coding.axes.size(), 1.0);
    for (const CodeBlock& block : coding.blocks) {
        Bits input;
        for (const int place : block.payload) {
            input.push_back(place == filler_bit ? 0 : uci_bits[place]);
        }
        const Bits coded = block.encode(input);
        for (std::size_t i = 0; i < coded.size(); ++i) {
            signs[block.positions[i]] = 1 - 2 * coded[i];
        }
    }
    return signs;
}

std::vector<Complex>
to_values(const Coding& coding, const Plan& plan, const std::vector<double>& signs)
{
    std::vector<Complex> values(coding.n_values());
    for (std::size_t i = 0; i < signs.size(); ++i) {
        values[coding.axes[i].value] += signs[i] * scrambled_axis(coding, plan, i);
    }
    return values;
}

} // namespace gr::pucch
