// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A fixed user with an SR resource may send on two resources. Where both are of format 1
// and share a symbol, one PUCCH carries HARQ-ACK and SR. Anywhere else, the SR goes by
// itself. TS 38.213 9.2.4, 9.2.5.1 and 9.2.6

#include "link/link.h"

namespace gr::pucch {

//! What a Link is made from.
struct Lane {
    Resource resource;
    UciSize size;
    std::optional<Resource> yields_to{};
};

struct UserLanes {
    std::optional<Lane> own; //!< None if there is nothing but an SR for the SR resource
    std::optional<Lane> request; //!< For an SR by itself; none if it never is
};

UserLanes lanes_of(const Carrier& carrier, const Resource& resource, const UciSize& size);

//! The user's UCI, from what went out or was found on each lane.
std::optional<Uci> joined(std::optional<Uci> own, bool has_request, const UciSize& size);

//! The links of those lanes.
struct Route {
    //! \throws std::invalid_argument if the three do not go together
    Route(const Carrier& carrier, const Resource& resource, const UciSize& size);

    //! What of `uci` goes on its own resource.
    Uci own_share(Uci uci) const;
    std::vector<Transmission> transmissions(const Uci& uci, SlotCount slot);

    UciSize size;
    std::optional<Link> own;
    std::optional<Link> request;
};

//! A phone sends one PUCCH at a time, so of two that do this the lesser is dropped.
bool share_a_symbol(const Transmission& a, const Transmission& b);

} // namespace gr::pucch
