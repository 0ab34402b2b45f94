// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include <gnuradio/pucch/ofdm.h>
#include <gnuradio/pucch/ofdm_demodulator.h>

namespace gr::pucch {

class ofdm_demodulator_impl : public ofdm_demodulator
{
public:
    ofdm_demodulator_impl(const OfdmTiming& timing, int n_rx, SlotCount first_slot)
        : gr::block("ofdm_demodulator",
                    sample_streams(n_rx),
                    grid_streams(timing.carrier(), n_rx)),
          d_ofdm(timing),
          d_cursor(timing.carrier(), first_slot)
    {
        set_tag_propagation_policy(TPP_DONT);
        align_grid_buffers(*this);
        // Also makes the input buffers hold at least two of the longest symbol.
        set_relative_rate(1, timing.symbol_length(0, 0));
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        std::fill(
            ninput_items_required.begin(), ninput_items_required.end(), symbol_length());
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int available = *std::min_element(ninput_items.begin(), ninput_items.end());
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, available, slot_tag());
        const auto starts = slot_starts(tags, nitems_read(0));

        const std::ptrdiff_t width = d_ofdm.timing().carrier().n_subcarriers();
        int consumed = 0;
        int produced = 0;
        while (produced < noutput_items) {
            d_cursor.follow(starts, consumed);
            const int end = consumed + symbol_length();
            if (const auto next = starts.upper_bound(consumed);
                next != starts.end() && next->first < end) {
                consumed = next->first; // A slot begins within this symbol, which is lost
                continue;
            }
            if (end > available) {
                break;
            }
            for (unsigned antenna = 0; antenna < output_items.size(); ++antenna) {
                d_ofdm.demodulate(
                    static_cast<const gr_complex*>(input_items[antenna]) + consumed,
                    d_cursor.slot(),
                    d_cursor.symbol(),
                    static_cast<gr_complex*>(output_items[antenna]) + produced * width);
                if (d_cursor.symbol() == 0) {
                    add_item_tag(antenna,
                                 nitems_written(antenna) + produced,
                                 slot_tag(),
                                 pmt::from_long(d_cursor.slot()));
                }
            }
            consumed = end;
            ++produced;
            d_cursor.advance();
        }
        consume_each(consumed);
        return produced;
    }

private:
    int symbol_length() const
    {
        return d_ofdm.timing().symbol_length(d_cursor.slot(), d_cursor.symbol());
    }

    OfdmDemodulator d_ofdm;
    SlotCursor d_cursor;
};

ofdm_demodulator::sptr ofdm_demodulator::make(const Carrier& carrier,
                                              std::optional<double> sample_rate,
                                              int n_rx,
                                              SlotCount first_slot)
{
    return gnuradio::make_block_sptr<ofdm_demodulator_impl>(
        OfdmTiming(carrier, sample_rate), n_rx, first_slot);
}

} // namespace gr::pucch
