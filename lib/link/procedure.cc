// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/procedure.h"
#include "config/resource_keys.h"
#include "config/schedule.h"
#include "config/values.h"
#include "lte/procedure.h"
#include "nr/procedure.h"

namespace gr::pucch {
namespace {

const auto each_dci_key = [](auto& dci, const auto& visit) {
    visit("pri", dci.pri);
    visit("first_cce", dci.first_cce);
    visit("n_cce", dci.n_cce);
    visit("common", dci.common);
    visit("subframe_index", dci.subframe_index);
    visit("n_pdsch", dci.n_pdsch);
    visit("sub_slot", dci.sub_slot);
    visit("secondary", dci.secondary);
    visit("first_cces", dci.first_cces);
};

template <class T>
std::uint32_t due_among(const std::vector<T>& list, SlotCount slot)
{
    std::uint32_t due = 0;
    for (std::size_t i = 0; i < list.size(); ++i) {
        due |= list[i].is_due(slot) ? 1U << i : 0;
    }
    return due;
}

} // namespace

Dci Dci::from_settings(const Settings& settings)
{
    Dci dci;
    read_settings("DCI", settings, [&](auto visit) { each_dci_key(dci, visit); });
    validate(dci);
    return dci;
}

Settings Dci::settings() const { return changed_settings(*this, each_dci_key); }

void validate(const Dci& dci)
{
    require_range("pri", dci.pri, 0, 7);
    require_range("first_cce", dci.first_cce, 0, 134);
    require_range("n_cce", dci.n_cce, 1, 135);
    require_range("subframe_index", dci.subframe_index, 0, 8);
    require_range("n_pdsch", dci.n_pdsch, 1, 9);
    require_range("sub_slot", dci.sub_slot, 0, 6);
    require_range<std::size_t>("length of first_cces", dci.first_cces.size(), 0, 4);
}

void validate(const PucchConfig& config, const Pending& pending)
{
    validate(pending.dci);
    validate(Uci{ pending.harq_ack, pending.sr, {}, {} });
    require_range<std::size_t>("length of sr",
                               pending.sr.size(),
                               0,
                               config.sr.size(),
                               ", as the configuration has");
    require_range("sr_symbol", pending.sr_symbol, 0, 13);
    require_range<std::size_t>("number of CSI reports",
                               pending.csi.size(),
                               0,
                               config.csi.size(),
                               ", as the configuration has");
    for (std::size_t i = 0; i < pending.csi.size(); ++i) {
        validate(pending.csi[i]);
        const UciSize size = pending.csi[i].size();
        const std::vector<int>& sizes = config.csi[i].csi_part1;
        if (size.total() > 0 &&
            (std::count(sizes.begin(), sizes.end(), size.csi_part1) == 0 ||
             size.total() != size.csi_part1 + config.csi[i].csi_part2)) {
            refuse(fmt::format("CSI report {}", i),
                   to_string(size),
                   fmt::format("{} bits in csi_part1, and {} in csi_part2",
                               fmt::join(sizes, " or "),
                               config.csi[i].csi_part2));
        }
    }
}

Uci Pucch::coded_uci() const
{
    Uci coded = uci;
    if (!uci.harq_ack.empty() &&
        is_one_of(resource.format, { Format::f1, Format::f1a, Format::f1b })) {
        coded.sr.clear();
    }
    return coded;
}

void set_periodic(const PucchConfig& config, SlotCount slot, Occasions& due)
{
    due.sr = due_among(config.sr, slot);
    due.csi = due_among(config.csi, slot);
}

Occasions occasions_in(const Carrier& carrier, const PucchConfig& config, SlotCount slot)
{
    Occasions due{ 0, 0, carrier.uplink_symbols(slot) };
    set_periodic(config, slot, due);
    if (carrier.standard == Standard::lte) {
        lte::add_subframe(carrier, config, carrier.slot_in_frame(slot), due);
    }
    return due;
}

std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending)
{
    std::vector<Pucch> pucchs = carrier.standard == Standard::lte
                                    ? lte::select_pucchs(carrier, config, due, pending)
                                    : nr::select_pucchs(carrier, config, due, pending);
    pucchs.erase(std::remove_if(pucchs.begin(),
                                pucchs.end(),
                                [&](const Pucch& pucch) {
                                    return pucch.resource.slot_count() > 1 &&
                                           !ever_has_room(carrier, pucch.resource);
                                }),
                 pucchs.end());
    return pucchs;
}

std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due)
{
    return carrier.standard == Standard::lte ? lte::distinct_dcis(carrier, config, due)
                                             : nr::distinct_dcis(carrier, config);
}

int most_harq_ack_bits(const Carrier& carrier, const PucchConfig& config)
{
    return config.max_harq_ack.value_or(
        carrier.standard == Standard::lte ? lte::most_harq_ack_bits(config) : 128);
}

std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 SlotCount slot,
                                 const Pending& pending)
{
    validate(carrier, config);
    validate(config, pending);
    require_slot(slot);
    std::vector<Pucch> pucchs =
        select_pucchs(carrier, config, occasions_in(carrier, config, slot), pending);
    for (Pucch& pucch : pucchs) {
        if (pucch.resource.slot_count() > 1) {
            pucch.resource.period_slots = max_period_slots;
            pucch.resource.offset_slots = static_cast<int>(slot % max_period_slots);
        }
    }
    return pucchs;
}

Grid modulate(const Carrier& carrier,
              const std::vector<Pucch>& pucchs,
              SlotCount slot,
              int port)
{
    validate(carrier);
    Grid sum(std::size_t{ 1 } * carrier.symbols_per_slot() * carrier.n_subcarriers());
    for (const Pucch& pucch : pucchs) {
        const Grid own = modulate(carrier, pucch.resource, slot, pucch.coded_uci(), port);
        std::transform(own.begin(), own.end(), sum.begin(), sum.begin(), std::plus<>());
    }
    return sum;
}

} // namespace gr::pucch
