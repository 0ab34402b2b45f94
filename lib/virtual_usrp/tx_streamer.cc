// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/radio.h"
#include "virtual_usrp/streamer.h"

#include <cmath>

namespace gr::pucch::virtual_usrp {
namespace {

// The air waits this long for a transmitter that has gone quiet, and longer for a new
// one.
constexpr double patience_s = 0.5;
constexpr double first_patience_s = 3;
// The FPGA needs a few clocks between the end of a burst and its next look at the time
// (radio_tx_core.v, new_tx_control.v), so bursts that touch are late.
constexpr std::int64_t least_gap = 16;
// The air's time is not that exact.
constexpr double tolerance_s = 1e-3;

using Event = uhd::async_metadata_t;

class TxStreamer : public TxBase
{
public:
    // Only the radios before RFNoC read this argument (tx_vita_core_3000.cpp,
    // tx_dsp_core_200.cpp).
    TxStreamer(std::shared_ptr<Radio> radio, const uhd::stream_args_t& args)
        : d_radio(std::move(radio)),
          d_air(*d_radio->air),
          d_n_channels(std::max<std::size_t>(args.channels.size(), 1)),
          d_is_rfnoc(d_radio->product.family == Product::Family::rfnoc),
          d_gives_up_bursts(!d_is_rfnoc &&
                            args.args.get("underflow_policy", "") == "next_burst")
    {
    }

    ~TxStreamer() override
    {
        if (d_has_sent) {
            d_air.transmitter.end();
        }
    }

    std::size_t get_num_channels() const override { return d_n_channels; }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return d_radio->events.pop_with_timed_wait(event, timeout);
    }

    std::size_t send(const buffs_type& buffers,
                     const std::size_t count,
                     const uhd::tx_metadata_t& metadata,
                     const double timeout) override
    {
        if (count == 0) { // gr-uhd opens with an empty burst, and closes with one
            if (metadata.start_of_burst) {
                claim_air();
                d_air.transmitter.renew(first_patience_s);
            } else if (metadata.end_of_burst) {
                d_air.transmitter.end();
            }
            d_is_sending = d_has_given_up = false;
            return 0;
        }
        claim_air();
        if (metadata.has_time_spec) {
            d_next = index_at(metadata.time_spec.get_real_secs() + d_radio->epoch);
        }
        run_dry();
        const std::complex<float>* samples = on_air(buffers, count);
        std::size_t taken = 0;
        while (taken < count) {
            const auto length =
                std::min(packet, static_cast<std::int64_t>(count - taken));
            if (!send_packet(samples + taken, length, metadata.has_time_spec, timeout)) {
                return taken;
            }
            taken += length;
        }
        if (metadata.end_of_burst) {
            if (d_is_sending) {
                report(Event::EVENT_CODE_BURST_ACK);
                d_free += least_gap;
            }
            d_is_sending = d_has_given_up = false;
        }
        return taken;
    }

private:
    double rate() const { return d_radio->tx.rate; }
    std::int64_t index_at(double air_time) const
    {
        return std::llround(air_time * rate());
    }
    // The first sample that can still be sent. A receiver may start in the future. While
    // it runs, now() would hold the time back, and so starve it.
    std::int64_t earliest()
    {
        return index_at(d_air.receiver.is_alive()
                            ? std::min(d_air.heard.load(), wall_time() - d_air.lag)
                            : d_air.now());
    }

    // The second channel arrives a quarter turn after the first.
    const std::complex<float>* on_air(const buffs_type& buffers, std::size_t count)
    {
        const auto sample = [&](std::size_t channel, std::size_t i) {
            const auto x = static_cast<const std::complex<float>*>(buffers[channel])[i];
            return std::complex(quantised(x.real()), quantised(x.imag()));
        };
        const double step_db = d_radio->second_tx.gain_db - d_radio->tx.gain_db;
        const std::complex<float> second(0,
                                         static_cast<float>(std::pow(10, step_db / 20)));
        d_samples.resize(count);
        for (std::size_t i = 0; i < count; ++i) {
            d_samples[i] =
                d_n_channels > 1 ? sample(0, i) + second * sample(1, i) : sample(0, i);
        }
        return d_samples.data();
    }

    void claim_air()
    {
        if (!d_has_sent || d_air.tx_rate != rate()) {
            d_air.written = 0;
            d_air.tx_rate = rate();
            d_air.first = d_free = d_next = earliest();
            d_air.written = d_next;
            d_has_sent = true;
        } else if (d_air.transmitter
                       .is_alive()) { // With no receiver, time waits for this end
            d_air.hold_back(static_cast<double>(d_air.written) / rate());
        }
        const Chain& chain = d_radio->tx;
        d_air.tx_frequency_hz = chain.frequency_hz();
        d_air.tx_gain_db = chain.gain_db.load();
        d_air.tx_low_hz = -chain.shift_hz - d_radio->passband_hz() / 2;
        d_air.tx_high_hz = -chain.shift_hz + d_radio->passband_hz() / 2;
        d_air.transmitter.renew(patience_s);
    }

    // Whether a fault has been asked for at this sample.
    bool stalls(std::int64_t index)
    {
        const std::int64_t every = index_at(d_radio->impairments.stall_every_s);
        d_last_stall = d_last_stall.value_or(index);
        const bool is_due = every > 0 && index - *d_last_stall >= every;
        d_last_stall = is_due ? index : d_last_stall;
        return is_due;
    }

    // A stall holds up one call of send(). The radio runs out of samples if it was
    // sending.
    void run_dry()
    {
        std::int64_t arrival = earliest() - index_at(tolerance_s);
        if (stalls(d_next)) {
            arrival =
                std::max(arrival, d_next + index_at(d_radio->impairments.overflow_s));
        }
        if (arrival > d_free) {
            if (std::exchange(d_is_sending, false)) {
                report(Event::EVENT_CODE_UNDERFLOW);
                d_has_given_up = d_gives_up_bursts;
            }
            d_free = arrival;
        }
    }

    // gr-uhd and UHD time every packet of a timed burst, and the radio checks each that
    // does not follow one which it has sent. False if there is no room for the packet in
    // time.
    bool send_packet(const std::complex<float>* samples,
                     std::int64_t length,
                     bool is_timed,
                     double timeout)
    {
        if (!is_timed && !d_is_sending) {
            d_next = std::max({ d_free, earliest(), d_air.written.load() });
        }
        const bool is_late = !d_is_sending && d_next < d_free;
        const bool is_sent = !is_late && !d_has_given_up;
        // RFNoC discards a word a clock, and so stays as late as it is (radio_tx_core.v).
        // The others discard as fast as the samples come, and hold the host back no more.
        const bool takes_time = is_sent || d_is_rfnoc;
        const std::int64_t first =
            d_is_sending ? d_free : std::max(d_next, is_sent ? 0 : d_free);
        const std::int64_t end = takes_time ? first + length : d_next + length;
        const std::int64_t depth = takes_time ? buffer() : Air::ring_size / 2;
        if (!write(is_sent ? first : end, end, samples, depth, timeout)) {
            return false;
        }
        if (is_late && !d_has_given_up) {
            report(Event::EVENT_CODE_TIME_ERROR);
            d_has_given_up = d_gives_up_bursts;
        }
        d_free = std::max(d_free, end);
        d_is_sending = is_sent;
        d_next += length;
        return true;
    }

    std::int64_t buffer() const
    {
        const std::int64_t own = d_radio->product.buffer;
        return own > 0 ? own : std::min(index_at(0.05), Air::ring_size / 2);
    }

    // Puts silence on the air up to `first`, and the samples from there to `end`.
    bool write(std::int64_t first,
               std::int64_t end,
               const std::complex<float>* samples,
               std::int64_t depth,
               double timeout)
    {
        std::int64_t index = d_air.written;
        if (earliest() - index > Air::ring_size / 2) {
            d_air.first = index = std::min(earliest(), first);
        }
        const auto has_room = [&] {
            d_air.transmitter.renew(patience_s);
            return index < earliest() + depth;
        };
        while (index < end) {
            if (!wait_until(has_room, timeout)) {
                return false;
            }
            for (const auto stop = std::min(index + packet, first); index < stop;
                 ++index) {
                d_air.sample(index) = 0;
            }
            for (const auto stop = index >= first ? end : index; index < stop; ++index) {
                d_air.sample(index) = samples[index - first];
            }
            d_air.written = index;
        }
        return true;
    }

    void report(Event::event_code_t code)
    {
        Event event{};
        event.has_time_spec = true;
        event.time_spec = static_cast<double>(d_free) / rate() - d_radio->epoch;
        event.event_code = code;
        d_radio->events.push_with_pop_on_full(event);
    }

    std::shared_ptr<Radio> d_radio;
    Air& d_air;
    const std::size_t d_n_channels;
    std::vector<std::complex<float>> d_samples;
    const bool d_is_rfnoc;
    const bool d_gives_up_bursts; // After an error, it discards up to the burst's end
    std::int64_t d_next = 0;      // The time of the next sample that comes
    std::int64_t d_free = 0;      // When the radio can take it
    std::optional<std::int64_t> d_last_stall;
    bool d_has_sent = false;
    bool d_is_sending = false;
    bool d_has_given_up = false;
};

} // namespace

uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<Radio> radio,
                                        const uhd::stream_args_t& args)
{
    return std::make_shared<TxStreamer>(std::move(radio), args);
}

} // namespace gr::pucch::virtual_usrp
