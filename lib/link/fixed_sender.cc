// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/route.h"
#include "link/sender.h"

namespace gr::pucch {
namespace {

constexpr std::size_t max_routes = 16;

class FixedSender final : public Sender
{
public:
    FixedSender(const Carrier& carrier, const User& user) : Sender(carrier, user) {}

    void abandon() override { d_own = d_request = {}; }
    bool is_idle() const override
    {
        return d_queue.empty() && !d_own.uci && !d_request.uci;
    }
    bool may_start(SlotCount slot) const override
    {
        const int index = repetition_index(d_carrier, d_user.resource, slot);
        return index == 0 || (index < 0 && starts_request(slot));
    }

private:
    // What is under way on one lane.
    struct Current {
        std::shared_ptr<Route> route;
        std::optional<Uci> uci;
    };

    void check(const Request& request) override
    {
        if (const auto& own = route_for(request.uci.size())->own) {
            own->require_sr_path();
        }
    }

    void restart() override
    {
        d_routes.clear();
        abandon();
    }

    bool starts_request(SlotCount slot) const
    {
        const auto& resource = d_user.resource.sr_resource;
        return resource && repetition_index(d_carrier, *resource, slot) == 0;
    }

    const std::shared_ptr<Route>& route_for(const UciSize& size)
    {
        for (const auto& route : d_routes) {
            if (route->size == size) {
                return route;
            }
        }
        if (d_routes.size() == max_routes) {
            d_routes.pop_front();
        }
        return d_routes.emplace_back(
            std::make_shared<Route>(d_carrier, d_user.resource, size));
    }

    // An SR goes ahead in an occasion of its own, and leaves the HARQ-ACK in the queue.
    std::optional<Uci> take_due(SlotCount slot, bool starts_own)
    {
        for (auto request = d_queue.begin(); request != d_queue.end(); ++request) {
            const bool has_sr =
                d_user.resource.sr_resource && request->uci.sr == Bits{ 1 };
            const bool is_sr_alone = has_sr && request->uci.harq_ack.empty();
            if (!is_due(*request, slot) ||
                (is_sr_alone ? !starts_request(slot) : !starts_own && !has_sr)) {
                continue;
            }
            Uci uci = request->uci;
            if (starts_own || is_sr_alone) {
                d_queue.erase(request);
            } else {
                request->uci.sr = { 0 };
            }
            return uci;
        }
        return std::nullopt;
    }

    void start(SlotCount slot, const Uci& uci, bool starts_own)
    {
        const std::shared_ptr<Route> route = route_for(uci.size());
        if (starts_own && route->own) {
            d_own = { route, route->own->as_sent(route->own_share(uci), slot) };
        }
        if (starts_request(slot) && route->request) {
            d_request = { route, route->request->as_sent({ {}, uci.sr, {}, {} }, slot) };
        }
    }

    // Returns the UCI in its last slot.
    static std::optional<Uci>
    send(Link& link, Current& current, SlotCount slot, Step& step)
    {
        auto sent = link.transmission(*current.uci, slot);
        if (!sent) {
            return std::nullopt;
        }
        const bool is_last = sent->repetition == link.resource().slot_count() - 1;
        const bool is_dropped = !step.transmissions.empty() &&
                                share_a_symbol(step.transmissions.front(), *sent);
        if (!is_dropped) {
            step.transmissions.push_back(std::move(*sent));
        }
        const auto completed =
            is_last ? std::exchange(current.uci, std::nullopt) : std::nullopt;
        return is_dropped ? std::nullopt : completed;
    }

    void fill(SlotCount slot, const Offer& offered, Step& step) override
    {
        const bool starts_own = repetition_index(d_carrier, d_user.resource, slot) == 0;
        if (starts_own) {
            d_own.uci.reset();
        }
        if (starts_own || starts_request(slot)) {
            const auto due = take_due(slot, starts_own);
            try {
                if (const auto& uci = due ? due : offered.uci) {
                    start(slot, *uci, starts_own);
                }
            } catch (const std::invalid_argument& error) {
                step.dropped.emplace_back(error.what());
            }
        }
        auto own = d_own.uci ? send(*d_own.route->own, d_own, slot, step) : std::nullopt;
        const bool has_request =
            d_request.uci && send(*d_request.route->request, d_request, slot, step);
        const UciSize size = own ? d_own.route->size : UciSize();
        step.completed = joined(std::move(own), has_request, size);
    }

    std::deque<std::shared_ptr<Route>> d_routes; // The sizes in use
    Current d_own;
    Current d_request;
};

} // namespace

std::unique_ptr<Sender> make_fixed_sender(const Carrier& carrier, const User& user)
{
    return std::make_unique<FixedSender>(carrier, user);
}

} // namespace gr::pucch
