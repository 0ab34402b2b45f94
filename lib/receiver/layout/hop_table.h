// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/link.h"
#include "receiver/model/hop.h"

namespace gr::pucch {

//! Where one user may send: the hops of each of its options, kept for each plan.
class HopTable
{
public:
    HopTable(const Carrier& carrier,
             const Resource& resource,
             const UciSize& size,
             const std::optional<Resource>& yields_to = std::nullopt)
        : d_link(carrier, resource, size, yields_to), d_carrier(carrier)
    {
    }

    const Carrier& carrier() const { return d_carrier; }
    const Link& link() const { return d_link; }
    int n_options() const { return static_cast<int>(d_link.options().size()); }

    //! The hops of an option in a slot; none if it is not available there.
    const std::vector<Hop>& in_slot(int option, SlotCount slot);
    //! All hops of an occasion.
    std::vector<const Hop*> of_occasion(int option);

private:
    const std::vector<Hop>& of_plan(const std::shared_ptr<const Plan>& plan);

    Link d_link;
    Carrier d_carrier;
    std::map<const Plan*, std::vector<Hop>> d_hops;
};

} // namespace gr::pucch
