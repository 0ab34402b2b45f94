// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link.h"
#include "config/require.h"
#include "lte/lte.h"
#include "nr/nr.h"

namespace gr::pucch {
namespace {

Plan make_plan(const Carrier& carrier,
               const Resource& resource,
               SlotCount slot,
               int repetition)
{
    const int in_frame = carrier.slot_in_frame(slot);
    return carrier.standard == Standard::lte
               ? lte::make_plan(carrier, resource, in_frame)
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

Link::Link(const Carrier& carrier, const Resource& resource, const UciSize& size)
    : d_carrier(carrier),
      d_resource(resource),
      d_size(size),
      d_options(
          std::make_shared<std::vector<Option>>(make_options(carrier, resource, size)))
{
}

bool Link::is_available(std::size_t option, SlotCount slot) const
{
    const auto repetition = d_resource.repetition(slot);
    return repetition && options()[option].resource.repetition(slot) == repetition;
}

const std::shared_ptr<const Plan>& Link::plan(std::size_t option, SlotCount slot)
{
    const int parity = d_resource.repetition(slot).value_or(0) % 2;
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
                             std::move(bits) };
    }
    const auto sent = as_sent(uci, slot);
    return sent ? transmission(*sent, slot) : std::nullopt;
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
        const auto sent = Link(carrier, resource, uci->size()).transmission(*uci, slot);
        return sent ? *sent->plan : Plan();
    }
    validate(carrier, resource);
    const auto repetition = resource.repetition(slot);
    return repetition ? make_plan(carrier, resource, slot, *repetition) : Plan();
}

} // namespace gr::pucch
