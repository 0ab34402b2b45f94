// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "blocks/tag_values.h"
#include "blocks/user_schedule.h"
#include "config/require.h"
#include "link/traffic.h"
#include <gnuradio/pucch/uci_source.h>

namespace gr::pucch {

class uci_source_impl : public uci_source
{
public:
    uci_source_impl(const Carrier& carrier,
                    const std::vector<User>& users,
                    SlotCount n_slots,
                    std::uint64_t seed,
                    SlotCount first_slot)
        : gr::sync_block(
              "uci_source", no_streams(), io_signature::make(1, 1, sizeof(int))),
          d_carrier(carrier),
          d_schedule(users, [carrier](const auto& all) { validate(carrier, all); }),
          d_cursor(carrier, first_slot),
          d_limit(n_slots, carrier),
          d_seed(seed)
    {
        // A short buffer, so that a change of the traffic shows soon.
        set_max_output_buffer(1024);
    }

    void set_users(const std::vector<User>& users, SlotCount slot_count) override
    {
        d_schedule.set_users(users, slot_count);
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        auto* out = static_cast<int*>(output_items[0]);
        const int count = d_limit.take(noutput_items);
        for (int i = 0; i < count; ++i, d_cursor.advance()) {
            if (d_cursor.symbol() == 0) {
                tag_slot(nitems_written(0) + i, d_cursor.slot());
            }
            out[i] = d_carrier.slot_in_frame(d_cursor.slot());
        }
        return count > 0 ? count : WORK_DONE;
    }

private:
    void tag_slot(std::uint64_t offset, SlotCount slot)
    {
        if (auto users = d_schedule.advance(slot)) {
            d_users = std::make_shared<std::vector<User>>(std::move(*users));
        }
        add_item_tag(0, offset, slot_tag(), pmt::from_long(slot));
        add_item_tag(0,
                     offset,
                     uci_tag(),
                     to_tag(SlotTraffic{
                         d_users, draw_offers(d_carrier, *d_users, slot, d_seed) }));
    }

    Carrier d_carrier;
    UserSchedule d_schedule;
    std::shared_ptr<const std::vector<User>> d_users;
    SlotCursor d_cursor;
    SymbolLimit d_limit;
    std::uint64_t d_seed;
};

uci_source::sptr uci_source::make(const Carrier& carrier,
                                  const std::vector<User>& users,
                                  SlotCount n_slots,
                                  std::uint64_t seed,
                                  SlotCount first_slot)
{
    return gnuradio::make_block_sptr<uci_source_impl>(
        carrier, users, n_slots, seed, first_slot);
}

} // namespace gr::pucch
