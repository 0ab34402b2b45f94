// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/sender.h"
#include "config/require.h"

namespace gr::pucch {
namespace {

constexpr std::size_t max_requests = 4096;

Settings resources_of(const User& user)
{
    return user.config ? user.config->settings() : user.resource.settings();
}

} // namespace

std::unique_ptr<Sender> Sender::make(const Carrier& carrier, const User& user)
{
    return user.config ? make_phone_sender(carrier, user)
                       : make_fixed_sender(carrier, user);
}

void Sender::set_user(const User& user)
{
    if (resources_of(std::exchange(d_user, user)) != resources_of(user)) {
        restart();
    }
}

void Sender::enqueue(Requests requests)
{
    require_range<std::size_t>(
        "UCI waiting for this user", d_queue.size() + requests.size(), 0, max_requests);
    for (const Request& request : requests) {
        check(request);
        require_range(
            "slot", request.slot.value_or(0), 0, d_carrier.slots_per_frame() - 1);
    }
    std::move(requests.begin(), requests.end(), std::back_inserter(d_queue));
}

bool Sender::is_due(const Request& request, SlotCount slot) const
{
    return request.slot_count
               ? *request.slot_count == slot
               : !request.slot || *request.slot == d_carrier.slot_in_frame(slot);
}

Sender::Step Sender::step(SlotCount slot, const Offer& offered)
{
    Step step;
    for (auto request = d_queue.begin(); request != d_queue.end();) {
        if (request->slot_count && *request->slot_count < slot) {
            step.dropped.push_back(
                fmt::format("slot_count = {} has passed, or starts no occasion",
                            *request->slot_count));
            request = d_queue.erase(request);
        } else {
            ++request;
        }
    }
    fill(slot, offered, step);
    for (Transmission& transmission : step.transmissions) {
        transmission.amplitude = d_user.amplitude();
    }
    return step;
}

} // namespace gr::pucch
