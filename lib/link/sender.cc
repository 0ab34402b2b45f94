// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/sender.h"
#include "config/require.h"

#include <utility>

namespace gr::pucch {
namespace {

constexpr std::size_t max_requests = 4096;
constexpr std::size_t max_links = 16;

} // namespace

Sender::Sender(const Carrier& carrier, const User& user)
    : d_carrier(carrier), d_user(user)
{
}

void Sender::set_user(const User& user)
{
    if (user.resource.settings() != d_user.resource.settings()) {
        d_links.clear();
        d_current.reset();
    }
    d_user = user;
}

Link& Sender::link_for(const UciSize& size)
{
    for (Link& link : d_links) {
        if (link.size() == size) {
            return link;
        }
    }
    if (d_links.size() == max_links) {
        d_links.pop_front();
    }
    return d_links.emplace_back(d_carrier, d_user.resource, size);
}

void Sender::enqueue(Request request)
{
    link_for(request.uci.size()).require_sr_path();
    require_range("slot", request.slot.value_or(0), 0, d_carrier.slots_per_frame() - 1);
    require_range<std::size_t>(
        "UCI waiting for this user", d_queue.size() + 1, 1, max_requests);
    d_queue.push_back(std::move(request));
}

std::optional<Uci> Sender::take_due(SlotCount slot, Step& step)
{
    for (auto request = d_queue.begin(); request != d_queue.end();) {
        if (request->slot_count && *request->slot_count < slot) {
            step.dropped.push_back(
                fmt::format("slot_count = {} has passed, or starts no occasion",
                            *request->slot_count));
            request = d_queue.erase(request);
        } else if (request->slot_count
                       ? *request->slot_count == slot
                       : !request->slot ||
                             *request->slot == d_carrier.slot_in_frame(slot)) {
            Uci uci = std::move(request->uci);
            d_queue.erase(request);
            return uci;
        } else {
            ++request;
        }
    }
    return std::nullopt;
}

Sender::Step Sender::step(SlotCount slot, const std::optional<Uci>& offered)
{
    Step step;
    const auto repetition = d_user.resource.repetition(slot);
    if (repetition == 0) {
        const auto due = take_due(slot, step);
        const auto& uci = due ? due : offered;
        d_current.reset();
        try {
            d_current = uci ? link_for(uci->size()).as_sent(*uci, slot) : std::nullopt;
        } catch (const std::invalid_argument& error) {
            step.dropped.emplace_back(error.what());
        }
    }
    if (repetition && d_current) {
        step.transmission = link_for(d_current->size()).transmission(*d_current, slot);
        if (step.transmission) {
            step.transmission->amplitude = d_user.amplitude();
        }
        if (repetition == d_user.resource.n_slots - 1) {
            step.completed = std::exchange(d_current, std::nullopt);
        }
    }
    return step;
}

} // namespace gr::pucch
