// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/slot_reader.h"
#include "config/require.h"
#include <gnuradio/pucch/slot_probe.h>

#include <mutex>
#include <utility>

namespace gr::pucch {

class slot_probe_impl : public slot_probe, public SlotReader
{
public:
    slot_probe_impl(const Carrier& carrier, int n_rx, int n_slots)
        : gr::sync_block("slot_probe", grid_streams(carrier, n_rx), no_streams()),
          SlotReader(carrier, n_rx, 0),
          d_carrier(carrier),
          d_room(n_slots)
    {
        require_range("n_slots", n_slots, 1, 1024);
    }

    std::vector<Slot> take() override
    {
        const std::lock_guard lock(d_mutex);
        return std::exchange(d_slots, {});
    }

    const Carrier& carrier() const override { return d_carrier; }

private:
    bool wants_slot() override
    {
        const std::lock_guard lock(d_mutex);
        return d_slots.size() < d_room;
    }

    void read_slot(const SlotGrids& grids, SlotCount slot) override
    {
        Slot kept{ slot, {} };
        for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
            kept.grids.insert(kept.grids.end(),
                              grids.at(antenna, 0, 0),
                              grids.at(antenna, grids.n_symbols, 0));
        }
        const std::lock_guard lock(d_mutex);
        d_slots.push_back(std::move(kept));
    }

    Carrier d_carrier;
    std::size_t d_room;
    std::mutex d_mutex;
    std::vector<Slot> d_slots;
};

slot_probe::sptr slot_probe::make(const Carrier& carrier, int n_rx, int n_slots)
{
    return gnuradio::make_block_sptr<slot_probe_impl>(carrier, n_rx, n_slots);
}

} // namespace gr::pucch
