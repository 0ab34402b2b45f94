// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/coding.h"
#include "config/schedule.h"

#include <unordered_map>

namespace gr::pucch {

//! What one user sends in one slot.
struct Transmission {
    std::shared_ptr<const Plan> plan;
    std::shared_ptr<const Coding> coding;
    Bits uci_bits;
    double amplitude = 1;
    int repetition = 0;

    double port_amplitude() const
    {
        return plan->n_ports > 1 ? amplitude * std::sqrt(0.5) : amplitude;
    }
};

//! \throws std::invalid_argument unless it is 0 or 1
void require_port(int port);

/*!
 * One user's options and their plans, as transmitter and receiver both see them. Nothing
 * above this class knows which standard it serves. It caches, so it is for one thread.
 */
class Link
{
public:
    /*!
     * \param yields_to in that resource's slots, this one is not used
     * \throws std::invalid_argument if the first three do not go together
     */
    Link(const Carrier& carrier,
         const Resource& resource,
         const UciSize& size,
         std::optional<Resource> yields_to = std::nullopt);

    const Resource& resource() const { return d_resource; }
    const UciSize& size() const { return d_size; }
    const std::vector<Option>& options() const { return *d_options; }

    //! None between occasions.
    std::optional<Repetition> repetition(SlotCount slot) const;
    //! Whether the option can be used in this slot. An SR resource may be rarer than its
    //! user.
    bool is_available(std::size_t option, SlotCount slot) const;
    //! The same object whenever the plan is the same.
    const std::shared_ptr<const Plan>& plan(std::size_t option, SlotCount slot);
    //! The same, whatever the resource's schedule.
    const std::shared_ptr<const Plan>&
    plan(std::size_t option, SlotCount slot, const Repetition& repetition);

    //! `uci` as it goes out in this slot, or none if the slot is silence.
    std::optional<Uci> as_sent(Uci uci, SlotCount slot) const;
    std::optional<Transmission> transmission(const Uci& uci, SlotCount slot);

    //! The same, whatever the schedule. The bits must imply an option.
    Transmission
    transmission(const Uci& uci, SlotCount slot, const Repetition& repetition);

    //! Refuses HARQ-ACK with SR on a format that has no way to signal the SR.
    void require_sr_path() const;

private:
    std::optional<std::size_t> choose(const Bits& uci_bits, SlotCount slot) const;

    Carrier d_carrier;
    Resource d_resource;
    UciSize d_size;
    std::optional<Resource> d_yields_to;
    std::shared_ptr<const std::vector<Option>> d_options;
    std::unordered_map<std::size_t, std::shared_ptr<const Plan>> d_plans;
};

//! The symbols that a resource may have in one slot of an occasion, or in any of them.
std::vector<PlanSymbol> footprint(const Carrier& carrier,
                                  const Resource& resource,
                                  std::optional<int> repetition = std::nullopt);


} // namespace gr::pucch
