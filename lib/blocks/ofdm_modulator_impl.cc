// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "config/require.h"
#include <gnuradio/pucch/ofdm.h>
#include <gnuradio/pucch/ofdm_modulator.h>

#include <volk/volk.h>

namespace gr::pucch {

class ofdm_modulator_impl : public ofdm_modulator
{
public:
    ofdm_modulator_impl(const OfdmTiming& timing, SlotCount first_slot)
        : gr::block("ofdm_modulator", grid_streams(timing.carrier()), sample_streams()),
          d_ofdm(timing),
          d_cursor(timing.carrier(), first_slot)
    {
        set_tag_propagation_policy(TPP_DONT);
        set_relative_rate(timing.symbol_length(0, 0), 1);
        widen_sample_buffers(*this, timing);
    }

    void set_gain(double gain, std::optional<double> peak) override
    {
        require_range("gain", gain, 0.0, 1e9);
        require_range("peak", peak.value_or(0), 0.0, 1e9);
        const gr::thread::scoped_lock lock(d_setlock);
        d_gain = static_cast<float>(gain);
        d_peak = peak;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = d_sent < d_samples.size() ? 0 : 1;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* row = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, ninput_items[0], slot_tag());
        const auto starts = slot_starts(tags, nitems_read(0));

        int produced = flush(out, noutput_items);
        int consumed = 0;
        for (; produced < noutput_items && consumed < ninput_items[0]; ++consumed) {
            d_cursor.follow(starts, consumed);
            if (d_cursor.symbol() == 0) {
                add_item_tag(0,
                             nitems_written(0) + produced,
                             slot_tag(),
                             pmt::from_long(d_cursor.slot()));
            }
            d_samples.resize(
                d_ofdm.timing().symbol_length(d_cursor.slot(), d_cursor.symbol()));
            d_ofdm.modulate(row, d_cursor.slot(), d_cursor.symbol(), d_samples.data());
            scale();
            d_sent = 0;
            produced += flush(out + produced, noutput_items - produced);
            row += d_ofdm.timing().carrier().n_subcarriers();
            d_cursor.advance();
        }
        consume_each(consumed);
        return produced;
    }

private:
    void scale()
    {
        const gr::thread::scoped_lock lock(d_setlock);
        const auto count = static_cast<unsigned>(d_samples.size());
        float gain = d_gain;
        if (d_peak) {
            std::uint32_t largest = 0;
            volk_32fc_index_max_32u(&largest, d_samples.data(), count);
            gain = std::min(gain,
                            static_cast<float>(*d_peak) / std::abs(d_samples[largest]));
        }
        if (gain != 1) {
            auto* parts = reinterpret_cast<float*>(d_samples.data());
            volk_32f_s32f_multiply_32f(parts, parts, gain, 2 * count);
        }
    }

    int flush(gr_complex* out, int room)
    {
        const int count = std::min(room, static_cast<int>(d_samples.size() - d_sent));
        std::copy_n(d_samples.data() + d_sent, count, out);
        d_sent += count;
        return count;
    }

    OfdmModulator d_ofdm;
    SlotCursor d_cursor;
    float d_gain = 1;
    std::optional<double> d_peak;
    std::vector<gr_complex> d_samples; // The latest symbol
    std::size_t d_sent = 0;
};

ofdm_modulator::sptr ofdm_modulator::make(const Carrier& carrier,
                                          std::optional<double> sample_rate,
                                          SlotCount first_slot)
{
    return gnuradio::make_block_sptr<ofdm_modulator_impl>(
        OfdmTiming(carrier, sample_rate), first_slot);
}

} // namespace gr::pucch
