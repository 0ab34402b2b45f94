// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link.h"
#include "config/layout.h"
#include "config/require.h"
#include "link/route.h"
#include "lte/lte.h"
#include "nr/nr.h"

#include <set>

namespace gr::pucch {
namespace {

Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               SlotCount slot,
               const Repetition& repetition)
{
    const int in_frame = carrier.slot_in_frame(slot);
    return carrier.standard == Standard::lte
               ? lte::make_plan(carrier, resource, in_frame, repetition.index > 0)
               : nr::make_plan(carrier, resource, in_frame, repetition);
}

std::vector<Option>
make_options(const Carrier& carrier, const Resource& resource, const UciSize& size)
{
    validate(carrier, resource);
    validate(size);
    if (size.total() == 0) {
        throw std::invalid_argument(
            "the UCI is empty: expected harq_ack, sr or csi_part1 to have bits");
    }
    return carrier.standard == Standard::lte ? lte::options(carrier, resource, size)
                                             : nr::options(resource, size);
}

} // namespace

Link::Link(const Carrier& carrier,
           const Resource& resource,
           const UciSize& size,
           std::optional<Resource> yields_to)
    : d_carrier(carrier),
      d_resource(fitted(carrier, resource)),
      d_size(size),
      d_yields_to(std::move(yields_to)),
      d_options(
          std::make_shared<std::vector<Option>>(make_options(carrier, d_resource, size)))
{
}

std::optional<Repetition> Link::repetition(SlotCount slot) const
{
    return d_yields_to && repetition_in(d_carrier, *d_yields_to, slot)
               ? std::nullopt
               : repetition_in(d_carrier, d_resource, slot);
}

bool Link::is_available(std::size_t option, SlotCount slot) const
{
    const auto own = repetition(slot);
    return own &&
           repetition_index(d_carrier, options()[option].resource, slot) == own->index;
}

const std::shared_ptr<const Plan>& Link::plan(std::size_t option, SlotCount slot)
{
    return plan(option, slot, repetition(slot).value_or(Repetition{}));
}

const std::shared_ptr<const Plan>&
Link::plan(std::size_t option, SlotCount slot, const Repetition& repetition)
{
    const int time = max_phases * d_carrier.slot_in_frame(slot) +
                     phase_of(options()[option].resource, repetition);
    auto& cached = d_plans[time * options().size() + option];
    if (!cached) {
        cached = std::make_shared<Plan>(
            make_plan(d_carrier, options()[option].resource, slot, repetition));
    }
    return cached;
}

std::optional<std::size_t> Link::choose(const Bits& uci_bits, SlotCount slot) const
{
    if (d_size.sr == d_size.total() &&
        std::count(uci_bits.begin(), uci_bits.end(), 1) == 0) {
        return std::nullopt; // A negative SR alone is silence
    }
    for (std::size_t i = 0; i < options().size(); ++i) {
        if (is_available(i, slot) && options()[i].is_implied_by(uci_bits.data())) {
            return i;
        }
    }
    return std::nullopt;
}

std::optional<Uci> Link::as_sent(Uci uci, SlotCount slot) const
{
    if (choose(uci.bits(), slot)) {
        return uci;
    }
    if (uci.sr == Bits{ 1 }) { // Not an occasion of the SR resource: HARQ-ACK goes alone
        require_sr_path();
        uci.sr[0] = 0;
        return as_sent(uci, slot);
    }
    return std::nullopt;
}

std::optional<Transmission> Link::transmission(const Uci& uci, SlotCount slot)
{
    Bits bits = uci.bits();
    if (const auto option = choose(bits, slot)) {
        return Transmission{ plan(*option, slot),
                             { d_options, &options()[*option].coding },
                             std::move(bits),
                             1,
                             repetition(slot)->index };
    }
    const auto sent = as_sent(uci, slot);
    return sent ? transmission(*sent, slot) : std::nullopt;
}

Transmission
Link::transmission(const Uci& uci, SlotCount slot, const Repetition& repetition)
{
    Bits bits = uci.bits();
    std::size_t option = 0;
    while (!options().at(option).is_implied_by(bits.data())) {
        ++option;
    }
    return { plan(option, slot, repetition),
             { d_options, &options()[option].coding },
             std::move(bits),
             1,
             repetition.index };
}

void Link::require_sr_path() const
{
    const auto& implied = options().back().implied;
    if (!implied.empty() && implied.back().second == 0) {
        throw std::invalid_argument(fmt::format(
            "harq_ack with sr needs an sr_resource: format {} signals a positive SR by "
            "sending there",
            to_string(d_resource.format)));
    }
}

Plan plan(const Carrier& carrier,
          const Resource& resource,
          SlotCount slot,
          const std::optional<Uci>& uci)
{
    require_slot(slot);
    if (uci) {
        validate(*uci);
        Plan all;
        for (const Transmission& sent :
             Route(carrier, resource, uci->size()).transmissions(*uci, slot)) {
            const auto& symbols = sent.plan->symbols;
            const bool is_first = all.symbols.empty() ||
                                  symbols.front().symbol < all.symbols.front().symbol;
            all.symbols.insert(is_first ? all.symbols.begin() : all.symbols.end(),
                               symbols.begin(),
                               symbols.end());
            all.scrambling = sent.plan->scrambling;
            all.n_ports = std::max(all.n_ports, sent.plan->n_ports);
        }
        return all;
    }
    validate(carrier, resource);
    const auto repetition = repetition_in(carrier, resource, slot);
    return repetition ? make_plan(carrier, fitted(carrier, resource), slot, *repetition)
                      : Plan();
}

std::vector<PlanSymbol>
footprint(const Carrier& carrier, const Resource& resource, std::optional<int> repetition)
{
    const Resource own = fitted(carrier, resource);
    std::vector<PlanSymbol> symbols;
    const auto add = [&](const Resource& channel, const Repetition& which) {
        const Plan plan = make_plan(carrier, channel, 0, which);
        symbols.insert(symbols.end(), plan.symbols.begin(), plan.symbols.end());
    };
    if (carrier.standard == Standard::lte) {
        for (const Resource& channel : lte_channels_of(own)) {
            add(channel, {});
        }
        return symbols;
    }
    // In TDD, any number of slots may pass before a repetition.
    const int most_delay =
        carrier.is_tdd() ? own.hopping_interval.value_or(own.n_slots) : 0;
    std::set<int> phases;
    for (int index = 0; index < own.slot_count(); ++index) {
        for (int elapsed = index; elapsed <= index + most_delay; ++elapsed) {
            if (index == repetition.value_or(index) &&
                phases.insert(phase_of(own, { index, elapsed })).second) {
                add(own, { index, elapsed });
            }
        }
    }
    return symbols;
}

void require_port(int port) { require_range("port", port, 0, 1); }

} // namespace gr::pucch
