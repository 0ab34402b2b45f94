// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "config/require.h"
#include <gnuradio/pucch/burst_tagger.h>

#include <atomic>
#include <thread>

namespace gr::pucch {
namespace {

constexpr int subframes_per_frame = 10;
constexpr double frame_s = 0.01;
// Zeros at a burst's end, which flush the radio's interpolation filters.
constexpr std::size_t padding = 128;
// Time for a flowgraph to fill its buffers.
constexpr double start_lead_s = 0.2;
// Time for the samples that are still on their way to be discarded. It doubles for as
// long as that is too little.
constexpr double least_margin_s = 0.05;
constexpr double most_margin_s = 1.6;
// More than any radio buffers at the usual rates.
constexpr double most_lead_s = 0.06;

double checked(double start_time_s)
{
    require_range("start_time_s", start_time_s, 0.0, 1e10);
    return start_time_s;
}

// A B2xx's rate is a few parts in 10^9 off, while its stream has whole subframes.
double subframe_length(double sample_rate)
{
    require_range("sample_rate", sample_rate, 1e4, 1e9);
    const double length = sample_rate / 1000;
    return std::abs(std::round(length) / length - 1) < 1e-7 ? std::round(length) : length;
}

// The device time of a late packet or an underflow, as gr-uhd reports them.
std::optional<double> time_of_fault(const pmt::pmt_t& message)
{
    if (!pmt::is_pair(message) || !pmt::is_dict(pmt::cdr(message))) {
        return std::nullopt;
    }
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(pmt::cdr(message), pmt::intern(key), pmt::PMT_NIL);
    };
    const pmt::pmt_t time = entry("time_spec");
    for (const char* code : { "time_error", "underflow", "underflow_in_packet" }) {
        if (pmt::list_has(entry("event_code"), pmt::intern(code)) && pmt::is_pair(time)) {
            return pmt::to_double(pmt::car(time)) + pmt::to_double(pmt::cdr(time));
        }
    }
    return std::nullopt;
}

} // namespace

class burst_tagger_impl : public burst_tagger
{
public:
    burst_tagger_impl(double sample_rate,
                      std::optional<double> start_time_s,
                      bool bursts,
                      int n_ports)
        : gr::block("burst_tagger", port_streams(n_ports), port_streams(n_ports)),
          d_sample_rate(sample_rate),
          d_subframe_length(subframe_length(sample_rate)),
          d_skips_silence(bursts && d_subframe_length >= 2 * padding),
          d_start_time_s(start_time_s ? checked(*start_time_s) : unknown),
          d_filling(n_ports),
          d_ready(n_ports)
    {
        set_tag_propagation_policy(TPP_DONT);
        // The sink gets whole subframes, so a host that falls behind cuts no slot in two.
        const int most = static_cast<int>(d_subframe_length + padding) + 1;
        set_min_noutput_items(most);
        set_min_output_buffer(4L * most);
        message_port_register_in(pmt::intern("async_msgs"));
        set_msg_handler(
            pmt::intern("async_msgs"),
            guarded(d_logger, "async_msgs", [this](const pmt::pmt_t& message) {
                if (const auto time_s = time_of_fault(message)) {
                    recover(*time_s);
                }
            }));
    }

    void set_start_time(double start_time_s) override
    {
        d_start_time_s = checked(start_time_s);
    }

    void hold() override { d_is_held = true; }

    std::optional<double> start_time() const override
    {
        const double time_s = d_start_time_s;
        return time_s == unknown ? std::nullopt : std::optional(time_s);
    }

    void set_clock(std::function<double()> device_time_s) override
    {
        d_clock = std::move(device_time_s);
    }

    std::int64_t frames_dropped() const override
    {
        return d_subframes_dropped / subframes_per_frame;
    }

    bool start() override
    {
        d_has_begun = d_in_burst = false;
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required.assign(
            d_ready.size(), d_sent < n_ready() || input_has_ended(*this) ? 0 : 1);
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (!begin() || is_too_far_ahead()) {
            std::this_thread::sleep_for(std::chrono::milliseconds(2));
            return 0;
        }
        if (d_sent == n_ready()) {
            const auto length =
                static_cast<int>(first_sample(d_subframe + 1) - first_sample(d_subframe));
            const int count =
                std::min(*std::min_element(ninput_items.begin(), ninput_items.end()),
                         length - n_filled());
            for (std::size_t port = 0; port < d_filling.size(); ++port) {
                const auto* in = static_cast<const gr_complex*>(input_items[port]);
                d_filling[port].insert(d_filling[port].end(), in, in + count);
            }
            consume_each(count);
            const bool is_last = ninput_items[0] == 0 && input_has_ended(*this);
            if (is_last && n_filled() == 0 && !d_in_burst) {
                return WORK_DONE;
            }
            if (is_last || n_filled() == length) {
                finish_subframe(is_last);
            }
        }
        const int count = std::min(noutput_items, static_cast<int>(n_ready() - d_sent));
        for (std::size_t port = 0; port < d_ready.size(); ++port) {
            std::copy_n(d_ready[port].data() + d_sent,
                        count,
                        static_cast<gr_complex*>(output_items[port]));
        }
        d_sent += count;
        return count;
    }

private:
    static constexpr double unknown = -1e20;
    using Samples = std::vector<gr_complex>;

    int n_filled() const { return static_cast<int>(d_filling.front().size()); }
    std::size_t n_ready() const { return d_ready.front().size(); }

    static void resize(std::vector<Samples>& ports, std::size_t size)
    {
        for (Samples& samples : ports) {
            samples.resize(size);
        }
    }

    static bool is_silence(const Samples& samples)
    {
        return std::all_of(
            samples.begin(), samples.end(), [](gr_complex x) { return x == 0.0F; });
    }

    std::int64_t first_sample(std::int64_t subframe) const
    {
        return std::llround(static_cast<double>(subframe) * d_subframe_length);
    }

    long double time_of(std::int64_t subframe) const
    {
        return d_start_time_s +
               static_cast<long double>(first_sample(subframe)) / d_sample_rate;
    }

    // Work begins only when every block has started, so the radio's streamers exist by
    // now.
    bool begin()
    {
        if (d_start_time_s == unknown && (d_is_held || !d_clock)) {
            return false;
        }
        if (!std::exchange(d_has_begun, true) && d_clock) {
            const double now_s = d_clock();
            if (d_start_time_s == unknown) {
                d_start_time_s = std::ceil((now_s + start_lead_s) / frame_s) * frame_s;
            }
            if (time_of(d_subframe) < now_s + least_margin_s) {
                resume_after(now_s + least_margin_s);
            }
        }
        return true;
    }

    // A radio that discards may take samples at any speed, and all of those would be
    // lost.
    bool is_too_far_ahead()
    {
        if (!d_clock || !d_in_burst || d_sent < n_ready() || d_subframe < d_next_look) {
            return false;
        }
        const bool is_ahead = time_of(d_subframe) > d_clock() + most_lead_s;
        d_next_look = is_ahead ? d_subframe : d_subframe + subframes_per_frame;
        return is_ahead;
    }

    // What was on its way before the pause goes on to cause faults, which mean nothing
    // new.
    void recover(double fault_s)
    {
        if (!d_has_begun || !(fault_s > d_resumed_s - 1e-6 && fault_s < 1e10)) {
            return;
        }
        const bool has_failed = fault_s < d_resumed_s + d_margin_s;
        d_margin_s =
            has_failed ? std::min(2 * d_margin_s, most_margin_s) : least_margin_s;
        resume_after(std::max(fault_s, d_clock ? d_clock() : fault_s) + d_margin_s);
    }

    // With the first frame from that time on that leaves room to end the burst.
    void resume_after(double time_s)
    {
        const auto due = static_cast<std::int64_t>(
            std::ceil((time_s - d_start_time_s) * d_sample_rate / d_subframe_length /
                      subframes_per_frame));
        d_resume =
            subframes_per_frame * std::max(due, d_subframe / subframes_per_frame + 1);
        d_resumed_s = static_cast<double>(time_of(d_resume));
        d_next_look = d_resume + subframes_per_frame;
    }

    // A frame's first subframe always goes out: only the radio's back-pressure keeps
    // time.
    void finish_subframe(bool is_last)
    {
        const bool is_dropped = d_subframe < d_resume;
        const bool may_skip = d_skips_silence && d_subframe % subframes_per_frame != 0;
        const bool is_silent =
            (may_skip || n_filled() == 0) &&
            std::all_of(d_filling.begin(), d_filling.end(), is_silence);
        d_ready.swap(d_filling);
        resize(d_filling, 0);
        d_sent = 0;
        if (is_dropped || is_silent) {
            resize(d_ready, 0);
        } else if (!d_in_burst) {
            start_burst();
        }
        if (d_in_burst && (is_dropped || is_silent || is_last)) {
            const auto zeros =
                std::min(padding, static_cast<std::size_t>(d_subframe_length / 2));
            resize(d_ready, n_ready() + zeros);
            add_item_tag(
                0, nitems_written(0) + n_ready() - 1, pmt::intern("tx_eob"), pmt::PMT_T);
            d_in_burst = false;
        }
        d_subframes_dropped += is_dropped ? 1 : 0;
        ++d_subframe;
    }

    void start_burst()
    {
        const long double time_s = time_of(d_subframe);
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
    double d_subframe_length;
    bool d_skips_silence;
    std::atomic<double> d_start_time_s;
    std::function<double()> d_clock;
    bool d_is_held = false;
    bool d_has_begun = false;

    std::int64_t d_subframe = 0;    // The one that is filling
    std::vector<Samples> d_filling; // By port
    std::vector<Samples> d_ready;
    std::size_t d_sent = 0;
    bool d_in_burst = false;

    std::int64_t d_next_look = 0; // At the clock
    std::int64_t d_resume = 0;    // Subframes before this one are left out
    double d_resumed_s = unknown;
    double d_margin_s = least_margin_s;
    std::atomic<std::int64_t> d_subframes_dropped = 0;
};

burst_tagger::sptr burst_tagger::make(double sample_rate,
                                      std::optional<double> start_time_s,
                                      bool bursts,
                                      int n_ports)
{
    return gnuradio::make_block_sptr<burst_tagger_impl>(
        sample_rate, start_time_s, bursts, n_ports);
}

} // namespace gr::pucch
