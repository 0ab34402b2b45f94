// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link/link.h"
#include <gnuradio/pucch/sync.h>

namespace gr::pucch {

/*!
 * The sync signal, described as any transmission is, by a plan and a coding.
 *
 * Its symbols are DFT-spread QPSK, for a low peak, scrambled by the cell id. Two values
 * in three are known. The third carries the frame number, modulo 1024, in the (32, 10)
 * Reed-Muller code.
 */
class Beacon
{
public:
    static constexpr int frame_bits = 10;
    static constexpr int frame_numbers = 1 << frame_bits;

    Beacon(const Carrier& carrier, const BeaconPlace& place);

    const BeaconPlace& place() const { return d_place; }
    const std::shared_ptr<const Plan>& plan() const { return d_plan; }
    const Coding& coding() const { return *d_coding; }

    //! None in the frame's other slots.
    std::optional<Transmission> transmission(SlotCount slot) const;
    //! \throws std::invalid_argument if one of these users would send on it
    void require_clear_of(const std::vector<User>& users) const;

private:
    Carrier d_carrier;
    BeaconPlace d_place;
    std::shared_ptr<const Plan> d_plan;
    std::shared_ptr<const Coding> d_coding;
};

} // namespace gr::pucch
