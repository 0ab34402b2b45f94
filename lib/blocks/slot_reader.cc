// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/slot_reader.h"

namespace gr::pucch {

SlotReader::SlotReader(const Carrier& carrier, int n_rx, SlotCount first_slot)
    : d_cursor(carrier, first_slot),
      d_layout{ nullptr, n_rx, carrier.symbols_per_slot(), carrier.n_subcarriers() },
      d_grids(d_layout.position(n_rx, 0, 0))
{
    d_layout.elements = d_grids.data();
}

int SlotReader::work(int noutput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/)
{
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, noutput_items, slot_tag());
    const auto starts = slot_starts(tags, nitems_read(0));
    const std::ptrdiff_t width = d_layout.n_subcarriers;
    for (int i = 0; i < noutput_items; ++i, d_cursor.advance()) {
        d_cursor.follow(starts, i);
        d_is_wanted = d_cursor.symbol() == 0 ? wants_slot() : d_is_wanted;
        for (int antenna = 0; antenna < d_layout.n_rx && d_is_wanted; ++antenna) {
            std::copy_n(static_cast<const gr_complex*>(input_items[antenna]) + i * width,
                        width,
                        &d_grids[d_layout.position(antenna, d_cursor.symbol(), 0)]);
        }
        if (d_is_wanted && d_cursor.at_last_symbol()) {
            read_slot(d_layout, d_cursor.slot());
        }
    }
    return noutput_items;
}

} // namespace gr::pucch
