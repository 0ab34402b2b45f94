// SPDX-License-Identifier: GPL-3.0-or-later
// TS 38.211 6.3.2 and 6.4.1.3
#include "config/layout.h"
#include "nr/nr.h"
#include "nr/variants.h"
#include "sequence/covers.h"
#include "sequence/gold.h"
#include "sequence/low_papr.h"
#include "sequence/phase.h"

#include <algorithm>
#include <array>

namespace gr::pucch::nr {
namespace {

struct Context {
    const Carrier& carrier;
    const Resource& resource;
    int slot;
    Turn turn;

    const Variants& variants() const { return resource.variants; }
    int hopping_id() const { return resource.hopping_id.value_or(carrier.cell_id); }
    int symbol_in_frame(int symbol) const
    {
        return carrier.symbols_per_slot() * slot + symbol;
    }
};

// TS 38.213 9.2.1 and 9.2.6
std::vector<PlanSymbol> place_symbols(const Context& at, int start_prb, int n_prb)
{
    const Resource& resource = at.resource;
    std::vector<PlanSymbol> symbols(resource.length());
    for (int l = 0; l < resource.length(); ++l) {
        PlanSymbol& symbol = symbols[l];
        symbol.symbol = at.turn.start_symbol + l;
        symbol.hop = l < first_hop_length(resource) ? 0 : 1;
        const bool moved = at.turn.is_on_second_prb || symbol.hop == 1;
        symbol.start_prb = bandwidth_part(at.carrier, resource).start_prb +
                           (moved ? *resource.second_hop_prb : start_prb);
        symbol.n_prb = n_prb;
    }
    return symbols;
}

// n_IRB of 4.4.4.6; 0 without an interlace
int place_in_interlace(const Context& at, const PlanSymbol& symbol)
{
    return at.resource.interlace0
               ? (symbol.start_prb - bandwidth_part(at.carrier, at.resource).start_prb) /
                     interlace_count(at.carrier)
               : 0;
}

// m_0 + m_int of 6.3.2.2.2, for formats 0 and 1
int own_shift(const Context& at, const PlanSymbol& symbol)
{
    return at.resource.initial_cyclic_shift + 5 * place_in_interlace(at, symbol);
}

int spreading_factor(const Resource& resource)
{
    return resource.occ_length.value_or(resource.format == Format::f4 ? 2 : 1);
}

// 6.3.2.2.1
void hop_group_and_sequence(const Context& at, PlanSymbol& symbol)
{
    const int pattern = at.hopping_id() / n_sequence_groups;
    const int f_ss = at.hopping_id() % n_sequence_groups;
    const int hop_in_frame = 2 * at.slot + symbol.hop;
    const bool groups_hop = at.resource.group_hopping == GroupHopping::enable;
    const bool per_slot =
        at.variants().group_hopping_rate == Variants::GroupHoppingRate::per_slot;
    const int f_gh =
        groups_hop ? gold_byte(pattern, per_slot ? at.slot : hop_in_frame) : 0;
    symbol.group = (f_gh + f_ss) % n_sequence_groups;
    // Below 6 PRBs a group holds one sequence. TS 38.211 5.2.2
    if (at.resource.group_hopping == GroupHopping::disable && symbol.n_prb >= 6) {
        symbol.number = Gold(32 * pattern + f_ss, hop_in_frame).next(1);
    }
}

// 6.3.2.2.2
int hop_cyclic_shift(const Context& at, int symbol, int m0)
{
    const bool per_slot =
        at.variants().cyclic_shift_hopping == Variants::CyclicShiftHopping::per_slot;
    const int n_cs =
        gold_byte(at.hopping_id(), at.symbol_in_frame(per_slot ? 0 : symbol));
    return (m0 + n_cs) % subcarriers_per_prb;
}

// 6.3.2.2
void use_low_papr_sequence(const Context& at, PlanSymbol& symbol, int m0)
{
    hop_group_and_sequence(at, symbol);
    symbol.cyclic_shift = hop_cyclic_shift(at, symbol.symbol, m0);
    const bool borrows_lte = symbol.kind == SymbolKind::data &&
                             at.variants().data_sequences == Variants::DataSequences::lte;
    set_sequence(symbol,
                 borrows_lte ? lte_base_sequence(*symbol.group)
                             : nr_base_sequence(
                                   *symbol.group, symbol.number, symbol.n_subcarriers()));
}

// 6.3.2.3. The option's initial_cyclic_shift already holds m_cs.
void fill_format0(const Context& at, std::vector<PlanSymbol>& symbols)
{
    for (PlanSymbol& symbol : symbols) {
        symbol.mapping = Mapping::sequence;
        symbol.n_values = 1;
        use_low_papr_sequence(at, symbol, own_shift(at, symbol));
    }
}

// 6.3.2.4.1 and 6.4.1.3.1: DMRS and UCI alternate, each under its own cover in each hop
void fill_format1(const Context& at, std::vector<PlanSymbol>& symbols)
{
    for (std::size_t l = 0; l < symbols.size(); ++l) {
        symbols[l].kind = l % 2 == 0 ? SymbolKind::dmrs : SymbolKind::data;
    }
    for (auto symbol = symbols.begin(); symbol != symbols.end(); ++symbol) {
        const auto count_alike = [&](auto end) {
            return static_cast<int>(std::count_if(symbols.begin(), end, [&](auto& other) {
                return other.hop == symbol->hop && other.kind == symbol->kind;
            }));
        };
        symbol->cover_index = at.resource.occ_index;
        const int length = count_alike(symbols.end());
        symbol->cover =
            length == 6 && at.variants().occ6 == Variants::Occ6::walsh_dft3
                ? walsh_dft3_cover(symbol->cover_index, count_alike(symbol))
                : time_cover(length, symbol->cover_index, count_alike(symbol));
        if (symbol->kind == SymbolKind::data) {
            symbol->mapping = Mapping::sequence;
            symbol->n_values = 1;
        }
        use_low_papr_sequence(at, *symbol, own_shift(at, *symbol));
    }
}

// 6.4.1.3.2.1
std::uint32_t dmrs_c_init(const Context& at, const PlanSymbol& symbol)
{
    const std::uint32_t id = at.resource.dmrs_scrambling_id.value_or(at.carrier.cell_id);
    const std::uint32_t time = at.symbol_in_frame(symbol.symbol) + 1;
    return ((time * (2 * id + 1)) << 17) + 2 * id;
}

// 6.4.1.3.2: QPSK on every third subcarrier, counted from common resource block 0, and
// spread as the data are
std::vector<gr_complex> format2_dmrs(const Context& at, const PlanSymbol& symbol)
{
    const int factor = spreading_factor(at.resource);
    const int first = 4 * (at.carrier.offset_to_carrier + symbol.start_prb);
    Gold gold(dmrs_c_init(at, symbol), 2 * first / factor);
    std::vector<gr_complex> dmrs(symbol.n_subcarriers());
    for (int m = 0, pair = 0; m < 4 * symbol.n_prb; ++m) {
        pair = m % factor == 0 ? gold.next(2) : pair;
        dmrs[3 * m + 1] = (factor > 1 ? symbol.block_cover[m % factor] : 1) * sqrt_half *
                          Complex(1 - 2 * (pair & 1), 1 - (pair & 2));
    }
    return dmrs;
}

// 6.3.2.5.2A and 6.3.2.5.3, for the PRBs from number `first` of the resource
void fill_format2(const Context& at, int first, std::vector<PlanSymbol>& symbols)
{
    const int factor = spreading_factor(at.resource);
    int next_value = 8 * first / factor;
    for (PlanSymbol& symbol : symbols) {
        symbol.kind = SymbolKind::data_and_dmrs;
        symbol.cover_index =
            (at.resource.occ_index + place_in_interlace(at, symbol)) % factor;
        for (int i = 0; i < factor && factor > 1; ++i) {
            symbol.block_cover.emplace_back(walsh_cover(symbol.cover_index, i));
        }
        symbol.sequence = format2_dmrs(at, symbol);
        symbol.mapping = Mapping::elements;
        symbol.first_value = next_value;
        symbol.n_values = 8 * symbol.n_prb / factor;
        next_value += values_per_symbol(at.resource);
    }
}

// Tables 6.3.2.6.3-1 and 6.3.2.6.3-2
std::vector<Complex> block_cover(const Resource& resource)
{
    const int length = spreading_factor(resource);
    std::vector<Complex> cover(length);
    for (int m = 0; m < length; ++m) {
        cover[m] = resource.variants.pre_dft_occ == Variants::PreDftOcc::walsh
                       ? walsh_cover(resource.occ_index, m)
                       : std::conj(dft_cover(length, resource.occ_index, m));
    }
    return cover;
}

// 6.3.2.6 and 6.4.1.3.3
void fill_formats_3_and_4(const Context& at, std::vector<PlanSymbol>& symbols)
{
    constexpr std::array m0_of_cover = { 0, 6, 3, 9 }; // Table 6.4.1.3.3.1-1
    for (const int l : dmrs_positions(at.resource)) {
        symbols[l].kind = SymbolKind::dmrs;
    }
    int next_value = 0;
    for (PlanSymbol& symbol : symbols) {
        symbol.cover_index = at.resource.occ_index;
        if (symbol.kind == SymbolKind::dmrs && at.resource.dmrs_transform_precoding &&
            at.resource.pi2bpsk) {
            hop_group_and_sequence(at, symbol);
            symbol.number = 0;
            symbol.is_flat = false;
            set_sequence(symbol,
                         nr_type2_sequence(symbol.group.value_or(0),
                                           dmrs_c_init(at, symbol),
                                           symbol.n_subcarriers()));
            continue;
        }
        if (symbol.kind == SymbolKind::dmrs) {
            use_low_papr_sequence(at,
                                  symbol,
                                  at.resource.initial_cyclic_shift +
                                      m0_of_cover.at(symbol.cover_index));
            if (at.variants().dmrs_multiplexing == Variants::DmrsMultiplexing::ifdm) {
                set_comb_sequence(at.resource, symbol);
            }
            continue;
        }
        symbol.mapping = Mapping::precoded;
        symbol.block_cover = block_cover(at.resource);
        symbol.first_value = next_value;
        symbol.n_values = values_per_symbol(at.resource);
        next_value += symbol.n_values;
    }
}

// `first` is the number of the first of these PRBs within the resource.
std::vector<PlanSymbol> filled(const Context& at, int start_prb, int n_prb, int first = 0)
{
    std::vector<PlanSymbol> symbols = place_symbols(at, start_prb, n_prb);
    if (at.resource.format == Format::f0) {
        fill_format0(at, symbols);
    } else if (at.resource.format == Format::f1) {
        fill_format1(at, symbols);
    } else if (at.resource.format == Format::f2) {
        fill_format2(at, first, symbols);
    } else {
        fill_formats_3_and_4(at, symbols);
    }
    return symbols;
}

// Each PRB of each symbol by itself, `distances` from the symbol's first.
std::vector<PlanSymbol> cut_into_prbs(const std::vector<PlanSymbol>& symbols,
                                      const std::vector<int>& distances)
{
    std::vector<PlanSymbol> parts;
    for (int i = 0; i < static_cast<int>(distances.size()); ++i) {
        for (const PlanSymbol& symbol : symbols) {
            PlanSymbol& part = parts.emplace_back(symbol);
            part.start_prb += distances[i];
            part.n_prb = 1;
            part.dft_n_prb = symbol.n_prb;
            part.dft_start_prb = i;
            if (!symbol.sequence.empty()) {
                const auto first =
                    symbol.sequence.begin() + std::ptrdiff_t{ subcarriers_per_prb } * i;
                part.sequence.assign(first, first + subcarriers_per_prb);
            }
        }
    }
    return parts;
}

// PRBs that other users can share are planned one by one, so that a receiver separates
// the users in each as it does in a single PRB.
std::vector<PlanSymbol> symbols_of_turn(const Context& at)
{
    const Resource& resource = at.resource;
    if (!resource.interlace0) {
        const std::vector<PlanSymbol> symbols =
            filled(at, resource.start_prb, resource.n_prb);
        const bool is_whole = resource.n_prb == 1 || resource.format == Format::f2 ||
                              resource.format == Format::f3;
        return is_whole ? symbols
                        : cut_into_prbs(symbols, index_range(0, resource.n_prb));
    }
    const std::vector<int> prbs = interlaced_prbs(at.carrier, resource);
    if (resource.format == Format::f3) { // One DFT and one DMRS
        return cut_into_prbs(filled(at, 0, used_prbs(resource)), prbs);
    }
    std::vector<PlanSymbol> all;
    for (int i = 0; i < used_prbs(resource); ++i) {
        const std::vector<PlanSymbol> own = filled(at, prbs[i], 1, i);
        all.insert(all.end(), own.begin(), own.end());
    }
    return all;
}

// 6.3.2.5.1 and 6.3.2.6.1
Bits scrambling(const Carrier& carrier, const Resource& resource)
{
    const int id = resource.scrambling_id.value_or(carrier.cell_id);
    return Gold((resource.rnti << 15) + id).bits(capacity(resource));
}

} // namespace

// Table 6.4.1.3.3.2-1
std::vector<int> dmrs_positions(const Resource& resource)
{
    static const std::vector<std::vector<int>> from_4_symbols = {
        { 0, 2 }, { 0, 3 }, { 1, 4 }, { 1, 4 }, { 1, 5 },  { 1, 6 },
        { 2, 7 }, { 2, 7 }, { 2, 8 }, { 2, 9 }, { 3, 10 },
    };
    static const std::vector<std::vector<int>> additional_from_10_symbols = {
        { 1, 3, 6, 8 }, { 1, 3, 6, 9 }, { 1, 4, 7, 10 }, { 1, 4, 7, 11 }, { 1, 5, 8, 12 },
    };
    if (resource.variants.dmrs_positions == Variants::DmrsPositions::mid_hop) {
        return mid_hop_positions(resource);
    }
    const int length = resource.length();
    if (length == 4 && !resource.hops_within_slot()) {
        return { 1 };
    }
    return resource.additional_dmrs && length >= 10
               ? additional_from_10_symbols.at(length - 10)
               : from_4_symbols.at(length - 4);
}

int values_per_symbol(const Resource& resource)
{
    const int free_subcarriers = resource.format == Format::f2 ? 8 : subcarriers_per_prb;
    return free_subcarriers * used_prbs(resource) / spreading_factor(resource);
}

// TS 38.212 Table 6.3.1.4-1
int capacity(const Resource& resource)
{
    const auto n_dmrs =
        resource.format == Format::f2 ? 0 : dmrs_positions(resource).size();
    return (resource.length() - static_cast<int>(n_dmrs)) * values_per_symbol(resource) *
           (resource.pi2bpsk ? 1 : 2);
}

Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               int slot,
               const Repetition& repetition)
{
    Plan plan;
    for (const Turn& turn : turns_in(resource, repetition.index, repetition.elapsed)) {
        const int first_hop = plan.symbols.empty() ? 0 : plan.symbols.back().hop + 1;
        for (PlanSymbol& symbol : symbols_of_turn({ carrier, resource, slot, turn })) {
            symbol.hop += first_hop;
            plan.symbols.push_back(std::move(symbol));
        }
    }
    std::stable_sort(
        plan.symbols.begin(),
        plan.symbols.end(),
        [](const PlanSymbol& a, const PlanSymbol& b) { return a.hop < b.hop; });
    if (resource.format >= Format::f2) {
        plan.scrambling = scrambling(carrier, resource);
    }
    return plan;
}

} // namespace gr::pucch::nr
