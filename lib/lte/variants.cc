// SPDX-License-Identifier: GPL-3.0-or-later
#include "lte/variants.h"

#include <algorithm>
#include <array>
#include <vector>

namespace gr::pucch::lte {
namespace {

// As the proposal prints it. (3^n + r 9^n) mod 31, with 30 read as 0, gives the first 16
// columns, but 55 entries of the last four differ from that.
// clang-format off
constexpr std::array<std::array<int, 20>, 17> root_hopping_patterns = { {
    {  1,  3,  9, 27, 19, 26, 16, 17, 20, 29, 25, 13,  8, 24, 10,  0, 28, 22,  4, 12 },
    {  2, 12, 28, 12,  8, 20, 24, 27, 17,  2,  0, 27, 10, 11, 17,  0,  6, 10, 26, 11 },
    {  3, 21, 16, 28, 28, 14,  1,  6, 14,  6,  4, 10, 12, 29, 24,  1, 15, 28, 26,  4 },
    {  4,  0,  4, 13, 17,  8,  9, 16, 11, 10,  9, 24, 14, 16,  0,  2, 24, 11, 25,  5 },
    {  5,  8, 23, 29,  6,  2, 17, 26,  8, 14, 14,  7, 16,  3,  7,  3,  2, 29, 28, 21 },
    {  6, 17, 11, 14, 26, 27, 25,  5,  5, 18, 19, 21, 18, 21, 14,  4,  9,  8, 29,  6 },
    {  7, 26,  0,  0, 15, 21,  2, 15,  2, 22, 24,  4, 20,  8, 21,  5, 21,  3, 26, 23 },
    {  8,  4, 18, 15,  4, 15, 10, 25,  0, 26, 29, 18, 22, 26, 28,  6, 29, 29, 27,  6 },
    {  9, 13,  6,  0, 24,  9, 18,  4, 27,  0,  3,  1, 24, 13,  4,  7,  6,  8, 24, 23 },
    { 10, 22, 25, 16, 13,  3, 26, 14, 24,  3,  8, 15, 26,  0, 11,  8, 14, 18, 25,  0 },
    { 11,  0, 13,  1,  2, 28,  3, 24, 21,  7, 13, 29, 28, 18, 18,  9, 22, 28, 26, 24 },
    { 12,  9,  1, 17, 22, 22, 11,  3, 18, 11, 18, 12,  0,  5, 25, 10,  3,  8, 27, 10 },
    { 13, 18, 20,  2, 11, 16, 19, 13, 15, 15, 23, 26,  1, 23,  1, 11, 11, 18, 20, 27 },
    { 14, 27,  8, 18,  0, 10, 27, 23, 12, 19, 28,  9,  3, 10,  8, 12, 19, 28, 21, 11 },
    { 15,  5, 27,  3, 20,  4,  4,  2,  9, 23,  2, 23,  5, 28, 15, 13,  0,  8, 22, 26 },
    { 16, 14, 15, 19,  9, 29, 12, 12,  6, 27,  7,  6,  7, 15, 22, 14,  8, 18, 23, 12 },
    { 17, 23,  3,  4, 29, 23, 20, 22,  3,  0, 12, 20,  9,  2, 29, 15, 16, 28,  1, 29 },
} };
// clang-format on

using Triple = std::array<int, 3>;

} // namespace

int listed_walsh_code(int subset, int cover_index)
{
    constexpr std::array<Triple, 4> codes = {
        { { 0, 1, 2 }, { 0, 1, 3 }, { 0, 2, 3 }, { 1, 2, 3 } }
    };
    return codes.at(subset).at(cover_index);
}

int rank_in_column(Variants::CoverOrder order, int column)
{
    constexpr std::array<Triple, 6> ranks = {
        { { 0, 2, 1 }, { 0, 1, 2 }, { 1, 0, 2 }, { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 } }
    };
    return ranks.at(static_cast<std::size_t>(order)).at(column);
}

int ranked_walsh_code(int subset, int rank)
{
    constexpr std::array<Triple, 4> codes = {
        { { 1, 2, 0 }, { 0, 3, 1 }, { 3, 0, 2 }, { 2, 1, 3 } }
    };
    return codes.at(subset).at(rank);
}

// The channel with first-slot index P(j) takes index j. The pattern for 12 begins that
// for 18.
int permuted_index(int channels, int index)
{
    static const std::vector of_18 = { 6, 8, 10, 7,  11, 9,  3,  0,  2,
                                       4, 1, 5,  14, 16, 13, 17, 15, 12 };
    static const std::vector of_8 = { 0, 7, 1, 4, 2, 5, 3, 6 };
    const auto& p = channels == 8 ? of_8 : of_18;
    return static_cast<int>(std::find(p.begin(), p.end(), index) - p.begin());
}

// With cell_id = 3 N_ID1 + N_ID2, the row floor(N_ID1 / 10) is floor(cell_id / 30).
int root_hopping_offset(int cell_id, int slot)
{
    return root_hopping_patterns.at(cell_id / 30).at(slot);
}

} // namespace gr::pucch::lte
