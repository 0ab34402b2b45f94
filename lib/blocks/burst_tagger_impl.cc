// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "config/require.h"
#include <gnuradio/pucch/burst_tagger.h>

#include <atomic>

namespace gr::pucch {

class burst_tagger_impl : public burst_tagger
{
public:
    burst_tagger_impl(double sample_rate, double start_time_s, bool bursts)
        : gr::block("burst_tagger", sample_streams(), sample_streams()),
          d_sample_rate(sample_rate),
          d_bursts(bursts),
          d_start_time_s(checked(start_time_s))
    {
        require_range("sample_rate", sample_rate, 1e4, 1e9);
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_start_time(double start_time_s) override
    {
        d_start_time_s = checked(start_time_s);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] =
            d_sent < d_ready.size() || input_has_ended(*this) ? 0 : 1;
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (d_sent == d_ready.size()) {
            const auto length =
                static_cast<int>(first_sample(d_subframe + 1) - first_sample(d_subframe));
            const int count =
                std::min(ninput_items[0], length - static_cast<int>(d_filling.size()));
            const auto* in = static_cast<const gr_complex*>(input_items[0]);
            d_filling.insert(d_filling.end(), in, in + count);
            consume_each(count);
            const bool is_last = count == 0 && input_has_ended(*this);
            if (is_last && d_filling.empty() && !d_in_burst) {
                return WORK_DONE;
            }
            if (is_last || static_cast<int>(d_filling.size()) == length) {
                finish_subframe(is_last);
            }
        }
        const int count =
            std::min(noutput_items, static_cast<int>(d_ready.size() - d_sent));
        std::copy_n(
            d_ready.data() + d_sent, count, static_cast<gr_complex*>(output_items[0]));
        d_sent += count;
        return count;
    }

private:
    static constexpr int subframes_per_frame = 10;

    static double checked(double start_time_s)
    {
        require_range("start_time_s", start_time_s, 0.0, 1e10);
        return start_time_s;
    }

    std::int64_t first_sample(std::int64_t subframe) const
    {
        return std::llround(static_cast<double>(subframe) * d_sample_rate / 1000);
    }

    // A frame's first subframe always goes out: only the radio's back-pressure keeps
    // time.
    void finish_subframe(bool is_last)
    {
        const bool may_skip = d_bursts && d_subframe % subframes_per_frame != 0;
        const bool is_silent = (may_skip || d_filling.empty()) &&
                               std::all_of(d_filling.begin(),
                                           d_filling.end(),
                                           [](gr_complex x) { return x == 0.0F; });
        d_ready.swap(d_filling);
        d_filling.clear();
        d_sent = 0;
        if (is_silent) { // One zero carries the end of a burst that is under way
            d_ready.assign(d_in_burst ? 1 : 0, 0);
        } else if (!d_in_burst) {
            start_burst();
        }
        ++d_subframe;
        if (d_in_burst && (is_silent || is_last ||
                           (d_bursts && d_subframe % subframes_per_frame == 0))) {
            add_item_tag(0,
                         nitems_written(0) + d_ready.size() - 1,
                         pmt::intern("tx_eob"),
                         pmt::PMT_T);
            d_in_burst = false;
        }
    }

    void start_burst()
    {
        const long double time_s =
            d_start_time_s +
            static_cast<long double>(first_sample(d_subframe)) / d_sample_rate;
        const auto whole = static_cast<std::uint64_t>(time_s);
        add_item_tag(0, nitems_written(0), pmt::intern("tx_sob"), pmt::PMT_T);
        add_item_tag(
            0,
            nitems_written(0),
            pmt::intern("tx_time"),
            pmt::make_tuple(pmt::from_uint64(whole),
                            pmt::from_double(static_cast<double>(time_s - whole))));
        d_in_burst = true;
    }

    double d_sample_rate;
    bool d_bursts;
    std::atomic<double> d_start_time_s;
    std::int64_t d_subframe = 0;
    std::vector<gr_complex> d_filling;
    std::vector<gr_complex> d_ready;
    std::size_t d_sent = 0;
    bool d_in_burst = false;
};

burst_tagger::sptr
burst_tagger::make(double sample_rate, double start_time_s, bool bursts)
{
    return gnuradio::make_block_sptr<burst_tagger_impl>(
        sample_rate, start_time_s, bursts);
}

} // namespace gr::pucch
