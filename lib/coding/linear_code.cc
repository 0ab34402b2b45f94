// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/linear_code.h"
#include "coding/tables.h"
#include "kernels/simd.h"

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

PUCCH_CLONES void hadamard_transform(Span<float> values)
{
    if (values.size < n_lanes) { // A Scratch leaves room for a whole vector
        const IntLanes is_used = lane_numbers() < values.size;
        store(values.data, is_used ? lanes_at(values.data) : Lanes{});
    }
    for (int i = 0; i < values.size; i += n_lanes) {
        Lanes x = lanes_at(&values[i]);
        x = swapped<1>(x) + x * Lanes{ 1, -1, 1, -1, 1, -1, 1, -1 };
        x = swapped<2>(x) + x * Lanes{ 1, 1, -1, -1, 1, 1, -1, -1 };
        store(&values[i], swapped<4>(x) + x * Lanes{ 1, 1, 1, 1, -1, -1, -1, -1 });
    }
    for (int half = n_lanes; half < values.size; half *= 2) {
        for (int i = 0; i < values.size;
             i = (i + n_lanes + half) & ~half) { // Each left half
            const Lanes left = lanes_at(&values[i]);
            add_to(&values[i], lanes_at(&values[i + half]));
            store(&values[i + half], left - lanes_at(&values[i + half]));
        }
    }
}

PUCCH_CLONES Span<int>
largest(Span<const float> values, int count, float share, float margin, Scratch& scratch)
{
    Lanes tops = broadcast(values.front());
    int i = 0;
    for (; i + n_lanes <= values.size; i += n_lanes) {
        tops = greater(tops, lanes_at(&values[i]));
    }
    for (; i < values.size; ++i) {
        tops = greater(tops, broadcast(values[i]));
    }
    const float top = -least_of(-tops);
    float least = std::min(share * top - margin, top);
    Span<int> best = scratch.list<int>(count + 1);
    for (i = 0; i < values.size; ++i) {
        if (i % n_lanes == 0 && i + n_lanes <= values.size &&
            least_of(-lanes_at(&values[i])) > -least) {
            i += n_lanes - 1;
        } else if (!(values[i] < least)) {
            int place = best.size;
            for (; place > 0 && values[best[place - 1]] < values[i]; --place) {
                best[place] = best[place - 1];
            }
            best[place] = i;
            best.size = std::min(best.size + 1, count);
            least = best.size == count ? values[best[count - 1]] : least;
        }
    }
    return best;
}

} // namespace gr::pucch
