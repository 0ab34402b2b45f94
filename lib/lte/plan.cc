// SPDX-License-Identifier: GPL-3.0-or-later
// TS 36.211 5.4 and 5.5.2.2. Each of a subframe's two slots is one hop of the plan.
#include "config/resource_keys.h"
#include "lte/channels.h"
#include "lte/lte.h"
#include "lte/variants.h"
#include "sequence/covers.h"
#include "sequence/gold.h"
#include "sequence/low_papr.h"
#include "sequence/phase.h"

namespace gr::pucch::lte {
namespace {

struct Context {
    const Carrier& carrier;
    const Resource& resource;
    int slot; // n_s
    LteChannel codes;

    int half() const { return slot % 2; }
    int slot_length() const { return carrier.symbols_per_slot() / 2; }
    bool is_shortened() const { return resource.shortened && half() == 1; }
};

bool is_ack_format(Format format)
{
    return is_one_of(format, { Format::f1, Format::f1a, Format::f1b });
}

// Table 5.5.2.2.2-1
bool is_dmrs(const Context& at, int l)
{
    const bool normal_prefix = at.carrier.cyclic_prefix == CyclicPrefix::normal;
    if (is_ack_format(at.resource.format)) {
        return l >= 2 && l <= (normal_prefix ? 4 : 3);
    }
    return normal_prefix ? l == 1 || l == 5 : l == 3;
}

// 5.5.1.3
int sequence_group(const Context& at)
{
    const int id = at.carrier.cell_id;
    const bool hops = at.resource.group_hopping == GroupHopping::on;
    const bool by_table = at.resource.variants.group_hopping_pattern ==
                          Variants::GroupHoppingPattern::table;
    const int f_gh = by_table ? root_hopping_offset(id, at.slot)
                              : gold_byte(id / n_sequence_groups, at.slot);
    return ((hops ? f_gh : 0) + id) % n_sequence_groups;
}

// n_cs^cell of 5.4
int cell_shift(const Context& at, const PlanSymbol& symbol)
{
    const int l = symbol.symbol % at.slot_length();
    return gold_byte(at.carrier.cell_id, at.slot_length() * at.slot + l);
}

void use_base_sequence(const Context& at, PlanSymbol& symbol)
{
    symbol.group = sequence_group(at);
    symbol.cyclic_shift =
        (cell_shift(at, symbol) + at.codes.cyclic_shift) % subcarriers_per_prb;
    set_sequence(symbol, lte_base_sequence(*symbol.group));
}

void carry_on_sequence(PlanSymbol& symbol, int value)
{
    symbol.mapping = Mapping::sequence;
    symbol.first_value = value;
    symbol.n_values = 1;
}

// 5.4.1 and Table 5.5.2.2.1-2. `m` counts the slot's symbols of this kind.
void fill_ack(const Context& at, PlanSymbol& symbol, int m)
{
    if (symbol.kind == SymbolKind::dmrs) {
        symbol.cover_index = at.codes.dmrs_cover;
        symbol.cover = dft_cover(at.slot_length() - 4, symbol.cover_index, m);
    } else {
        symbol.cover_index = at.codes.data_cover;

        const Complex s = at.codes.index % 2 == 0 ? Complex(1) : Complex(0, 1);
        symbol.cover = s * (at.is_shortened() ? dft_cover(3, symbol.cover_index, m)
                                              : walsh_cover(at.codes.walsh_code, m));
        carry_on_sequence(symbol, 0);
    }
    use_base_sequence(at, symbol);
}

// 5.4.2 and 5.5.2.2.1: formats 2a and 2b put d(10) on each slot's second DMRS
void fill_cqi(const Context& at, PlanSymbol& symbol, int m)
{
    if (symbol.kind == SymbolKind::data) {
        carry_on_sequence(symbol, 5 * at.half() + m);
    } else if (m == 1 && at.resource.format != Format::f2) {
        carry_on_sequence(symbol, 10);
    }
    use_base_sequence(at, symbol);
}

// 5.4.2A
void fill_format3(const Context& at, PlanSymbol& symbol, int m)
{
    if (symbol.kind == SymbolKind::dmrs) {
        use_base_sequence(at, symbol);
        return;
    }
    const int n_cs = cell_shift(at, symbol);
    symbol.cover_index = at.codes.data_cover;
    symbol.cover = time_cover(at.is_shortened() ? 4 : 5, symbol.cover_index, m) *
                   root_of_unity(n_cs / 64, 4);
    symbol.mapping = Mapping::precoded;
    symbol.block_cover = { 1.0 };
    symbol.rotation = n_cs % subcarriers_per_prb;
    symbol.first_value = subcarriers_per_prb * at.half();
    symbol.n_values = subcarriers_per_prb;
}

void add_slot(const Context& at, std::vector<PlanSymbol>& symbols)
{
    int n_dmrs = 0;
    int n_data = 0;
    for (int l = 0; l < at.slot_length() - (at.is_shortened() ? 1 : 0); ++l) {
        PlanSymbol& symbol = symbols.emplace_back();
        symbol.symbol = at.half() * at.slot_length() + l;
        symbol.hop = at.half();
        symbol.start_prb = at.codes.prb;
        symbol.kind = is_dmrs(at, l) ? SymbolKind::dmrs : SymbolKind::data;
        const int m = symbol.kind == SymbolKind::dmrs ? n_dmrs++ : n_data++;
        if (is_ack_format(at.resource.format)) {
            fill_ack(at, symbol, m);
        } else if (at.resource.format == Format::f3) {
            fill_format3(at, symbol, m);
        } else {
            fill_cqi(at, symbol, m);
        }
    }
}

// 5.4.2 and 5.4.2A
Bits scrambling(const Carrier& carrier, const Resource& resource, int subframe)
{
    const std::uint32_t time_and_cell = (subframe + 1) * (2 * carrier.cell_id + 1);
    return Gold((time_and_cell << 16) + resource.rnti)
        .bits(resource.format == Format::f3 ? 48 : 20);
}

} // namespace

Plan make_plan(const Carrier& carrier, const Resource& resource, int subframe)
{
    Plan plan;
    for (int half = 0; half < 2; ++half) {
        add_slot(
            { carrier, resource, 2 * subframe + half, channel(carrier, resource, half) },
            plan.symbols);
    }
    if (!is_ack_format(resource.format)) {
        plan.scrambling = scrambling(carrier, resource, subframe);
    }
    return plan;
}

} // namespace gr::pucch::lte
