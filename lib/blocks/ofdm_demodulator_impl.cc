// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "link/occupancy.h"
#include "link/stand_ins.h"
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
        widen_input_buffers(*this, timing);
        message_port_register_in(pmt::intern("configure"));
        set_msg_handler(pmt::intern("configure"),
                        [this](const pmt::pmt_t&) { lift_restriction(); });
    }

    void restrict_to(const std::vector<User>& users) override
    {
        const Carrier& carrier = d_ofdm.timing().carrier();
        validate(carrier, users);
        const std::vector<Resource> resources =
            resources_of(carrier, listed_users(users));
        const gr::thread::scoped_lock lock(d_setlock);
        d_occupancy = d_occupancy.value_or(Occupancy(carrier));
        for (const Resource& resource : resources) {
            d_occupancy->add(resource);
        }
    }

    void lift_restriction() override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_is_lifted = true;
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
            const bool is_wanted = wants_symbol();
            for (unsigned antenna = 0; antenna < output_items.size(); ++antenna) {
                gr_complex* row =
                    static_cast<gr_complex*>(output_items[antenna]) + produced * width;
                if (is_wanted) {
                    d_ofdm.demodulate(
                        static_cast<const gr_complex*>(input_items[antenna]) + consumed,
                        d_cursor.slot(),
                        d_cursor.symbol(),
                        row);
                } else {
                    clear(row, width);
                }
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
    bool wants_symbol()
    {
        const gr::thread::scoped_lock lock(d_setlock);
        return !d_occupancy || d_is_lifted ||
               d_occupancy->has(d_cursor.slot(), d_cursor.symbol());
    }

    int symbol_length() const
    {
        return d_ofdm.timing().symbol_length(d_cursor.slot(), d_cursor.symbol());
    }

    OfdmDemodulator d_ofdm;
    SlotCursor d_cursor;
    std::optional<Occupancy> d_occupancy;
    bool d_is_lifted = false;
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
