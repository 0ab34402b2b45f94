// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link.h"
#include "config/layout.h"
#include "config/require.h"
#include "link/route.h"
#include "lte/lte.h"
#include "nr/nr.h"

namespace gr::pucch {
namespace {

Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               SlotCount slot,
               int elapsed)
{
    const int in_frame = carrier.slot_in_frame(slot);
    return carrier.standard == Standard::lte
               ? lte::make_plan(carrier, resource, in_frame)
               : nr::make_plan(carrier, resource, in_frame, elapsed);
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
    return plan(option, slot, repetition(slot).value_or(Repetition{}).elapsed);
}

const std::shared_ptr<const Plan>&
Link::plan(std::size_t option, SlotCount slot, int elapsed)
{
    const int parity = elapsed % 2;
    const int time = 2 * d_carrier.slot_in_frame(slot) + parity;
    auto& cached = d_plans[time * options().size() + option];
    if (!cached) {
        cached = std::make_shared<Plan>(
            make_plan(d_carrier, options()[option].resource, slot, parity));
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
    return { plan(option, slot, repetition.elapsed),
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
        }
        return all;
    }
    validate(carrier, resource);
    const auto repetition = repetition_in(carrier, resource, slot);
    return repetition
               ? make_plan(carrier, fitted(carrier, resource), slot, repetition->elapsed)
               : Plan();
}

std::vector<PlanSymbol> footprint(const Carrier& carrier, const Resource& resource)
{
    std::vector<PlanSymbol> symbols;
    for (int elapsed = 0; elapsed < (resource.inter_slot_hopping ? 2 : 1); ++elapsed) {
        const Plan own = make_plan(carrier, fitted(carrier, resource), 0, elapsed);
        symbols.insert(symbols.end(), own.symbols.begin(), own.symbols.end());
    }
    return symbols;
}

} // namespace gr::pucch
