// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/layout/code_map.h"

#include "sequence/covers.h"
#include "sequence/phase.h"

namespace gr::pucch {

namespace {

constexpr float tolerance = 1e-3;

// Of the square of a uniform variable of unit variance.
constexpr float parabola_variance = 0.8;

using Weights = std::array<gr_complex, max_rows>;

bool has(std::uint32_t bits, int i) { return (bits >> i & 1U) != 0; }

bool is_on_comb(const PlanSymbol& symbol) { return symbol.block_cover.size() > 1; }

bool carry_the_same(const PlanSymbol& a, const PlanSymbol& b)
{
    return a.mapping == b.mapping &&
           (a.mapping == Mapping::none || a.first_value == b.first_value);
}

// A rotation before the DFT is a phase ramp after it.
gr_complex base_of(const PlanSymbol& symbol, int k)
{
    return symbol.mapping == Mapping::precoded
               ? gr_complex(symbol.cover *
                            root_of_unity(long{ k } * symbol.rotation, n_shifts))
               : symbol.sequence[k];
}

// The sum of conj(a) b.
gr_complex overlap(const Weights& a, const Weights& b)
{
    gr_complex sum = 0;
    for (int l = 0; l < max_rows; ++l) {
        sum += std::conj(a[l]) * b[l];
    }
    return sum;
}

// The weights on a class's symbols, at unit norm and with the first one real.
Weights on_class(const CodeRow& row, const Weights& weights)
{
    const gr_complex scale = std::conj(weights[__builtin_ctz(row.symbols)]) /
                             std::sqrt(static_cast<float>(row.end_row - row.first_row));
    Weights own{};
    for (int l = 0; l < max_rows; ++l) {
        own[l] = has(row.symbols, l) ? scale * weights[l] : 0;
    }
    return own;
}

// Adds the rows of the DMRS, or of the data.
void add_classes(const Hop& hop, bool of_dmrs, CodeMap& map)
{
    std::uint32_t done = 0;
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        if (symbol.has_fixed_dmrs() != of_dmrs || has(done, l) || is_on_comb(symbol)) {
            continue;
        }
        CodeRow row;
        row.is_precoded = symbol.mapping == Mapping::precoded;
        for (int other = l; other < hop.area.n_symbols; ++other) {
            row.symbols |= carry_the_same(symbol, hop.symbols[other]) ? 1U << other : 0;
        }
        done |= row.symbols;
        row.first_row = map.n_rows();
        row.end_row = row.first_row + __builtin_popcount(row.symbols);
        map.rows.resize(row.end_row, row);
    }
}

// Fills the rows of a class from `next` on with what is new in the standard's covers.
void complete_class(std::vector<CodeRow>& rows, int first, int next)
{
    const int size = rows[first].end_row - first;
    for (int index = 0; index < size && next < first + size; ++index) {
        Weights pattern{};
        for (int l = 0, m = 0; l < max_rows; ++l) {
            if (has(rows[first].symbols, l)) {
                pattern[l] = gr_complex(time_cover(size, index, m++));
            }
        }
        for (int r = first; r < next; ++r) {
            const gr_complex known = overlap(rows[r].weights, pattern);
            for (int l = 0; l < max_rows; ++l) {
                pattern[l] -= known * rows[r].weights[l];
            }
        }
        if (const float norm = std::sqrt(overlap(pattern, pattern).real()); norm > 0.1) {
            for (int l = 0; l < max_rows; ++l) {
                rows[next].weights[l] = pattern[l] / norm;
            }
            ++next;
        }
    }
}

void add_drift(CodeMap& map)
{
    const auto length = static_cast<float>(map.area.n_symbols);
    map.time_deviation = std::sqrt((length * length - 1) / 12);
    for (CodeRow& row : map.rows) {
        for (int source = row.first_row; source < row.end_row && length > 1; ++source) {
            Weights ramped = map.rows[source].weights;
            for (int l = 0; l < max_rows; ++l) {
                ramped[l] *=
                    (static_cast<float>(l) - (length - 1) / 2) / map.time_deviation;
            }
            row.drift[source] = overlap(row.weights, ramped);
            for (int l = 0; l < max_rows; ++l) {
                ramped[l] *=
                    (static_cast<float>(l) - (length - 1) / 2) / map.time_deviation;
            }
            row.bend[source] =
                std::norm(overlap(row.weights, ramped)) / parabola_variance;
        }
    }
}

void add_covers(CodeMap& map, bool pairs_rows)
{
    const int n_first = map.rows.front().end_row;
    const bool has_pairs = pairs_rows && n_first < map.n_rows();
    const float share = static_cast<float>(n_first) / static_cast<float>(map.n_rows());
    for (int r = 0; r < (has_pairs ? n_first : map.n_rows()); ++r) {
        if (map.rows[r].is_claimed) {
            map.covers.push_back(has_pairs
                                     ? Cover{ 2,
                                              { r, n_first + r },
                                              { std::sqrt(share), std::sqrt(1 - share) } }
                                     : Cover{ 1, { r, r } });
        }
    }
}

} // namespace

bool CodeMapBuilder::suits(const Hop& hop)
{
    const PlanSymbol* end = hop.symbols + hop.area.n_symbols;
    const auto is_spread = [&](const PlanSymbol& symbol) {
        const auto is_twin = [&](const PlanSymbol& other) {
            return carry_the_same(symbol, other);
        };
        return symbol.mapping == Mapping::precoded
                   ? is_on_comb(symbol) || std::count_if(hop.symbols, end, is_twin) > 1
                   : symbol.mapping != Mapping::elements &&
                         std::count(
                             symbol.sequence.begin(), symbol.sequence.end(), 0.0F) == 0;
    };
    return hop.area.n_subcarriers == n_shifts && hop.shape->has_flat_dmrs &&
           std::all_of(hop.symbols, end, is_spread);
}

CodeMapBuilder::CodeMapBuilder(const Hop& hop) : d_first(&hop)
{
    d_map.area = hop.area;
    for (int i = 0; i < hop.area.size(); ++i) {
        d_map.base.push_back(base_of(hop.symbols[i / n_shifts], i % n_shifts));
    }
    add_classes(hop, true, d_map);
    add_classes(hop, false, d_map);
    const std::vector<Mode>& modes = hop.shape->modes.list;
    for (const Mode& mode : modes) {
        if (mode.time + mode.frequency == 1) {
            (mode.time == 1 ? d_map.doppler_share : d_map.delay_share) =
                mode.power / modes.front().power;
        }
    }
}

// The hop's weight on each symbol, if it is the base under those and this shift.
std::optional<Weights> CodeMapBuilder::weights_of(const Hop& hop, int shift) const
{
    if (!(hop.area == d_map.area)) {
        return std::nullopt;
    }
    Weights weights{};
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const PlanSymbol& symbol = hop.symbols[l];
        if (!carry_the_same(symbol, d_first->symbols[l])) {
            return std::nullopt;
        }
        const gr_complex* base = &d_map.base[std::size_t{ n_shifts } * l];
        weights[l] = base_of(symbol, 0) * std::conj(base[0]);
        for (int k = 0; k < n_shifts; ++k) {
            const gr_complex shifted(root_of_unity(long{ k } * shift, n_shifts));
            if (std::abs(base_of(symbol, k) - weights[l] * base[k] * shifted) >
                tolerance) {
                return std::nullopt;
            }
        }
    }
    return weights;
}

// The known cover that the weights are in a class, or the next if they are orthogonal to
// all.
std::optional<int> CodeMapBuilder::cover_of(const CodeRow& first,
                                            const Weights& weights) const
{
    const Weights own = on_class(first, weights);
    for (int cover = 0; cover < d_n_covers; ++cover) {
        const float size =
            std::abs(overlap(d_map.rows[first.first_row + cover].weights, own));
        if (size > tolerance) {
            return size > 1 - tolerance ? std::optional(cover) : std::nullopt;
        }
    }
    return d_n_covers;
}

std::optional<CodeMap::Place> CodeMapBuilder::claim(const Hop& hop)
{
    const int shift =
        (hop.symbols->cyclic_shift - d_first->symbols->cyclic_shift + n_shifts) %
        n_shifts;
    const auto weights = weights_of(hop, shift);
    const auto cover = weights ? cover_of(d_map.rows.front(), *weights) : std::nullopt;
    if (!cover) {
        return std::nullopt;
    }
    for (int r = 0; r < d_map.n_rows(); r = d_map.rows[r].end_row) {
        if (cover_of(d_map.rows[r], *weights) != cover) {
            return std::nullopt;
        }
    }
    CodeMap::Place place{ *cover, shift };
    for (int r = 0; r < d_map.n_rows(); r = d_map.rows[r].end_row) {
        CodeRow& row = d_map.rows[r + *cover];
        row.weights = on_class(row, *weights);
        row.is_claimed = true;
        row.claimed.set_real(shift, 1);
        row.claimed = row.is_precoded ? real_row(1) : row.claimed;
        place.turn = (*weights)[__builtin_ctz(row.symbols)] *
                     std::conj((*weights)[__builtin_ctz(d_map.rows.front().symbols)]);
    }
    d_n_covers = std::max(d_n_covers, *cover + 1);
    return place;
}

CodeMap CodeMapBuilder::finish(const ListedCodes& codes, bool pairs_rows) const
{
    CodeMap map = d_map;
    Row listed{};
    for (int shift = 0; shift < n_shifts; ++shift) {
        const auto is_ours = [&](const CodeRow& row) {
            return !row.is_precoded && row.claimed.real(shift) > 0;
        };
        const bool is_listed = has(codes.shifts, shift) &&
                               std::none_of(map.rows.begin(), map.rows.end(), is_ours);
        listed.set_real(shift, is_listed ? 1 : 0);
    }
    for (int r = 0; r < map.n_rows(); ++r) {
        CodeRow& row = map.rows[r];
        if (row.is_precoded &&
            !row.is_claimed) { // The rows' covers count from the first hop's
            const int size = row.end_row - row.first_row;
            const int own = d_first->symbols[__builtin_ctz(row.symbols)].cover_index;
            const int cover =
                size == 4 ? own ^ (r - row.first_row) : (own + r - row.first_row) % size;
            row.listed = real_row(has(codes.covers, cover) ? 1 : 0);
        } else if (row.is_claimed && !row.is_precoded) {
            row.listed = listed;
        }
        row.vacant = 1 - row.claimed - row.listed;
        row.n_vacant = total_of(row.vacant);
    }
    for (int r = 0; r < map.n_rows(); r = map.rows[r].end_row) {
        complete_class(map.rows, r, r + d_n_covers);
    }
    add_drift(map);
    add_covers(map, pairs_rows);
    return map;
}

} // namespace gr::pucch
