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

#include <array>

namespace gr::pucch::lte {
namespace {

struct Context {
    const Carrier& carrier;
    const Resource& resource;
    int slot; // n_s
    LteChannel codes;

    int sequence_id() const
    {
        return resource.n_id_pucch.value_or(carrier.cell_id);
    } // 5.5.1.5
    int half() const { return slot % 2; }
    int slot_length() const { return carrier.symbols_per_slot() / 2; }
    bool is_shortened() const { return resource.shortened && half() == 1; }
};

bool is_ack_format(Format format)
{
    return is_one_of(format, { Format::f1, Format::f1a, Format::f1b });
}

bool is_like_pusch(Format format)
{
    return is_one_of(format, { Format::f4, Format::f5 });
}

// Table 5.5.2.2.2-1
bool is_dmrs(const Context& at, int l)
{
    const bool normal_prefix = at.carrier.cyclic_prefix == CyclicPrefix::normal;
    if (is_ack_format(at.resource.format)) {
        return l >= 2 && l <= (normal_prefix ? 4 : 3);
    }
    if (is_like_pusch(at.resource.format)) {
        return l == (normal_prefix ? 3 : 2);
    }
    return normal_prefix ? l == 1 || l == 5 : l == 3;
}

// 5.5.1.3
int sequence_group(const Context& at)
{
    const int id = at.sequence_id();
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
    return gold_byte(at.sequence_id(), at.slot_length() * at.slot + l);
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

// 5.5.1.4, 5.5.2.1.1 and 5.5.2.2.1: the group is PUCCH's, and the rest is PUSCH's.
void use_pusch_sequence(const Context& at, PlanSymbol& symbol)
{
    constexpr std::array n_dmrs = { 0, 2, 3, 4, 6, 8, 9, 10 }; // Table 5.5.2.1.1-2
    const Resource& resource = at.resource;
    const auto c_init = [](int id, int shift) {
        return id / n_sequence_groups * 32 + shift % n_sequence_groups;
    };
    const int f_ss = at.carrier.cell_id + resource.delta_ss;
    symbol.group = sequence_group(at);
    if (resource.sequence_hopping && resource.group_hopping != GroupHopping::on &&
        resource.n_prb >= 6) {
        symbol.number = Gold(c_init(at.sequence_id(), f_ss), at.slot).next(1);
    }
    const int n_pn = gold_byte(c_init(resource.n_id_csh_dmrs.value_or(at.carrier.cell_id),
                                      resource.n_id_csh_dmrs.value_or(f_ss)),
                               at.slot_length() * at.slot);
    symbol.cyclic_shift =
        (n_dmrs.at(resource.dmrs_cyclic_shift) + 6 * resource.cdm_index + n_pn) %
        subcarriers_per_prb;
    set_sequence(symbol,
                 lte_base_sequence(*symbol.group, symbol.number, symbol.n_subcarriers()));
}

int values_per_symbol(const Resource& resource)
{
    return resource.format == Format::f5 ? 6 : subcarriers_per_prb * resource.n_prb;
}

// 5.4.2B and 5.4.2C
void fill_formats_4_and_5(const Context& at, PlanSymbol& symbol, int m)
{
    symbol.n_prb = at.resource.n_prb;
    symbol.cover_index = at.resource.cdm_index;
    if (symbol.kind == SymbolKind::dmrs) {
        use_pusch_sequence(at, symbol);
        return;
    }
    symbol.mapping = Mapping::precoded;
    symbol.block_cover = { 1.0 };
    if (at.resource.format == Format::f5) {
        symbol.block_cover.emplace_back(1 - 2 * at.resource.cdm_index);
    }
    symbol.n_values = values_per_symbol(at.resource);
    symbol.first_value = ((at.slot_length() - 1) * at.half() + m) * symbol.n_values;
}

void add_slot(const Context& at, int port, std::vector<PlanSymbol>& symbols)
{
    int n_dmrs = 0;
    int n_data = 0;
    for (int l = 0; l < at.slot_length() - (at.is_shortened() ? 1 : 0); ++l) {
        PlanSymbol& symbol = symbols.emplace_back();
        symbol.symbol = at.half() * at.slot_length() + l;
        symbol.hop = at.half();
        symbol.port = port;
        symbol.start_prb = at.codes.prb;
        symbol.kind = is_dmrs(at, l) ? SymbolKind::dmrs : SymbolKind::data;
        const int m = symbol.kind == SymbolKind::dmrs ? n_dmrs++ : n_data++;
        if (is_ack_format(at.resource.format)) {
            fill_ack(at, symbol, m);
        } else if (at.resource.format == Format::f3) {
            fill_format3(at, symbol, m);
        } else if (is_like_pusch(at.resource.format)) {
            fill_formats_4_and_5(at, symbol, m);
        } else {
            fill_cqi(at, symbol, m);
        }
    }
}

// 5.4.2 to 5.4.2C
Bits scrambling(const Carrier& carrier, const Resource& resource, int subframe)
{
    const std::uint32_t time_and_cell = (subframe + 1) * (2 * carrier.cell_id + 1);
    return Gold((time_and_cell << 16) + resource.rnti)
        .bits(is_like_pusch(resource.format)  ? capacity(carrier, resource)
              : resource.format == Format::f3 ? 48
                                              : 20);
}

} // namespace

int capacity(const Carrier& carrier, const Resource& resource)
{
    return 2 * values_per_symbol(resource) *
           (carrier.symbols_per_slot() - (resource.shortened ? 3 : 2));
}

// TS 36.213 10.1.4: the repetitions have a channel of their own.
Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               int subframe,
               bool is_repeated)
{
    Plan plan;
    plan.n_ports = resource.n_ports();
    for (int port = 0; port < plan.n_ports; ++port) {
        const auto& repeated =
            port == 0 ? resource.n_pucch_repeated : resource.n_pucch_repeated_port1;
        Resource own = resource;
        own.n_pucch = is_repeated && repeated ? *repeated
                      : port == 0             ? resource.n_pucch
                                              : resource.n_pucch_port1.front();
        for (int half = 0; half < 2; ++half) {
            add_slot({ carrier, own, 2 * subframe + half, channel(carrier, own, half) },
                     port,
                     plan.symbols);
        }
    }
    if (!is_ack_format(resource.format)) {
        plan.scrambling = scrambling(carrier, resource, subframe);
    }
    return plan;
}

} // namespace gr::pucch::lte
