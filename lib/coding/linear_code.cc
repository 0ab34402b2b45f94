// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/linear_code.h"
#include "coding/tables.h"

#include <algorithm>

namespace gr::pucch {
namespace {

template <class Basis>
GeneratorRows first_columns(const Basis& basis, int payload_bits, int length)
{
    GeneratorRows rows(length);
    for (int i = 0; i < length; ++i) {
        const char* digits = basis[i % basis.size()];
        for (int k = 0; k < payload_bits; ++k) {
            rows[i] |= (digits[k] == '1' ? 1U : 0U) << k;
        }
    }
    return rows;
}

} // namespace

GeneratorRows reed_muller_32(int payload_bits, int length)
{
    return first_columns(reed_muller_32_basis, payload_bits, length);
}

GeneratorRows reed_muller_20(int payload_bits)
{
    return first_columns(reed_muller_20_basis, payload_bits, reed_muller_20_basis.size());
}

int rank(GeneratorRows rows)
{
    int independent = 0;
    for (const std::uint32_t pivot : rows) {
        if (pivot != 0) {
            ++independent;
            for (std::uint32_t& row : rows) {
                row = std::min(row, row ^ pivot);
            }
        }
    }
    return independent;
}

void hadamard_transform(std::vector<double>& values)
{
    for (std::size_t half = 1; half < values.size(); half *= 2) {
        for (std::size_t start = 0; start < values.size(); start += 2 * half) {
            for (std::size_t i = start; i < start + half; ++i) {
                const double difference = values[i] - values[i + half];
                values[i] += values[i + half];
                values[i + half] = difference;
            }
        }
    }
}

} // namespace gr::pucch
