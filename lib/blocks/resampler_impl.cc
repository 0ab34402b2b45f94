// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "waveform/polyphase.h"
#include <gnuradio/pucch/resampler.h>

namespace gr::pucch {

class resampler_impl : public resampler
{
public:
    resampler_impl(const Carrier& carrier, double rate_in, double rate_out)
        : gr::block("resampler", sample_streams(), sample_streams()),
          d_filter(carrier, rate_in, rate_out)
    {
        set_relative_rate(d_filter.up(),
                          d_filter.down()); // The runtime moves tags by this
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = d_has_more || input_has_ended(*this) ? 0 : 1;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (!d_has_more && ninput_items[0] > 0) {
            d_filter.push(static_cast<const gr_complex*>(input_items[0]),
                          ninput_items[0]);
            consume_each(ninput_items[0]);
            d_is_finished = false;
        } else if (!d_has_more && input_has_ended(*this)) {
            if (std::exchange(d_is_finished, true)) {
                return WORK_DONE;
            }
            d_filter.finish();
        }
        const int count =
            d_filter.pull(static_cast<gr_complex*>(output_items[0]), noutput_items);
        d_has_more = count == noutput_items;
        return count;
    }

private:
    Polyphase d_filter;
    bool d_has_more = false;
    bool d_is_finished = false;
};

resampler::sptr resampler::make(const Carrier& carrier, double rate_in, double rate_out)
{
    return gnuradio::make_block_sptr<resampler_impl>(carrier, rate_in, rate_out);
}

} // namespace gr::pucch
