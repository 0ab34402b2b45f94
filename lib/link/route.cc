// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/route.h"
#include "config/layout.h"

namespace gr::pucch {

UserLanes lanes_of(const Carrier& carrier, const Resource& resource, const UciSize& size)
{
    if (!resource.sr_resource || size.sr != 1 || size.total() != size.harq_ack + 1) {
        return { Lane{ resource, size }, std::nullopt };
    }
    validate(carrier, resource);
    Lane request{ *resource.sr_resource, { 0, 1 } };
    if (carrier.standard == Standard::lte) {
        request.resource.format = Format::f1;
    }
    if (size.harq_ack == 0) {
        return { std::nullopt, request };
    }
    const bool is_merged =
        request.resource.format != Format::f0 &&
        request.resource.slot_count() == resource.slot_count() &&
        (symbols_of(carrier, resource) & symbols_of(carrier, request.resource)) != 0;
    if (!is_merged) {
        Lane own{ resource, { size.harq_ack } };
        own.resource.sr_resource.reset();
        return { own, request };
    }
    request.yields_to = resource;
    const bool is_always_on =
        period_of(resource) == resource.slot_count() && !carrier.is_tdd();
    return { Lane{ resource, size },
             is_always_on ? std::nullopt : std::optional(request) };
}

std::optional<Uci> joined(std::optional<Uci> own, bool has_request, const UciSize& size)
{
    if (has_request) {
        own = own.value_or(Uci());
        own->sr = { 1 };
    } else if (own) {
        own->sr.resize(size.sr);
    }
    return own;
}

Route::Route(const Carrier& carrier, const Resource& resource, const UciSize& size)
    : size(size)
{
    const UserLanes lanes = lanes_of(carrier, resource, size);
    if (lanes.own) {
        own.emplace(carrier, lanes.own->resource, lanes.own->size);
    }
    if (lanes.request) {
        request.emplace(carrier,
                        lanes.request->resource,
                        lanes.request->size,
                        lanes.request->yields_to);
    }
}

Uci Route::own_share(Uci uci) const
{
    uci.sr.resize(own ? own->size().sr : 0);
    return uci;
}

std::vector<Transmission> Route::transmissions(const Uci& uci, SlotCount slot)
{
    std::vector<Transmission> all;
    if (auto sent = own ? own->transmission(own_share(uci), slot) : std::nullopt) {
        all.push_back(std::move(*sent));
    }
    auto alone =
        request ? request->transmission({ {}, uci.sr, {}, {} }, slot) : std::nullopt;
    if (alone && (all.empty() || !share_a_symbol(all.front(), *alone))) {
        all.push_back(std::move(*alone));
    }
    return all;
}

bool share_a_symbol(const Transmission& a, const Transmission& b)
{
    const auto symbols_of = [](const Transmission& own) {
        std::uint32_t symbols = 0;
        for (const PlanSymbol& symbol : own.plan->symbols) {
            symbols |= 1U << symbol.symbol;
        }
        return symbols;
    };
    return (symbols_of(a) & symbols_of(b)) != 0;
}

} // namespace gr::pucch
