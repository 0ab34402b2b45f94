// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/modulate.h>
#include <gnuradio/sync_block.h>

namespace gr::pucch {

/*!
 * A grid from each antenna in. Keeps a few slots for whoever asks, and drops the rest, so
 * a slow reader never holds the flowgraph back.
 */
class PUCCH_API slot_probe : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<slot_probe>;

    struct Slot {
        SlotCount count;
        Grid grids; //!< Antenna by antenna
    };

    static sptr make(const Carrier& carrier, int n_rx = 1, int n_slots = 1);

    //! Up to `n_slots` slots: the first that have arrived since the last call.
    virtual std::vector<Slot> take() = 0;

    virtual const Carrier& carrier() const = 0;
};

} // namespace gr::pucch
