// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/slot_reader.h"

namespace gr::pucch {

SlotReader::SlotReader(const Carrier& carrier, int n_rx, SlotCount first_slot)
    : d_cursor(carrier, first_slot),
      d_antennas(n_rx),
      d_grids{ nullptr,
               n_rx,
               carrier.symbols_per_slot(),
               carrier.n_subcarriers(),
               d_antennas.data() }
{
    set_output_multiple(carrier.symbols_per_slot());
}

int SlotReader::work(int noutput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/)
{
    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, noutput_items, slot_tag());
    const auto starts = slot_starts(tags, nitems_read(0));
    int first = 0;
    while (first + d_grids.n_symbols <= noutput_items) {
        d_cursor.follow(starts, first);
        if (const auto next = starts.upper_bound(first);
            next != starts.end() && next->first < first + d_grids.n_symbols) {
            first = next->first; // Another slot begins within this one, which is lost
            continue;
        }
        for (int antenna = 0; antenna < d_grids.n_rx; ++antenna) {
            d_antennas[antenna] = static_cast<const gr_complex*>(input_items[antenna]) +
                                  d_grids.position(0, first, 0);
        }
        if (wants_slot()) {
            read_slot(d_grids, d_cursor.slot());
        }
        for (int symbol = 0; symbol < d_grids.n_symbols; ++symbol, ++first) {
            d_cursor.advance();
        }
    }
    return first;
}

} // namespace gr::pucch
