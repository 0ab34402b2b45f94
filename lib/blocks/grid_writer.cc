// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/grid_writer.h"

namespace gr::pucch {

int GridWriter::work(int noutput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items)
{
    const int width = d_carrier.n_subcarriers();
    auto* row = static_cast<gr_complex*>(output_items[0]);
    std::copy_n(
        static_cast<const gr_complex*>(input_items[0]), noutput_items * width, row);

    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, noutput_items, plan_tag());
    auto tag = tags.begin();
    for (int i = 0; i < noutput_items; ++i, row += width) {
        for (; tag != tags.end() && tag->offset == nitems_read(0) + i; ++tag) {
            start_slot(tag->value);
        }
        write_row(row);
    }
    return noutput_items;
}

void GridWriter::start_slot(const pmt::pmt_t& tag_value)
{
    d_plans = from_tag<SlotPlans>(tag_value);
    d_symbol = 0;
    if (d_plans && d_plans->n_subcarriers == d_carrier.n_subcarriers() &&
        d_plans->n_symbols == d_carrier.symbols_per_slot()) {
        begin_slot();
        return;
    }
    d_plans.reset();
    if (!std::exchange(d_has_warned, true)) {
        d_logger->warn(
            "ignoring plan tags that no hopping controller made for this carrier");
    }
}

void GridWriter::write_row(gr_complex* row)
{
    if (!d_plans) {
        return;
    }
    for (std::size_t i = 0; i < transmissions().size(); ++i) {
        for (const PlanSymbol& symbol : transmissions()[i].plan->symbols) {
            if (symbol.symbol == d_symbol && symbol.port == d_port) {
                write(i, symbol, row);
            }
        }
    }
    if (++d_symbol == d_plans->n_symbols) {
        d_plans.reset();
    }
}

} // namespace gr::pucch
