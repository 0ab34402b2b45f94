// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/radio.h"

#include <algorithm>
#include <optional>

namespace gr::pucch::virtual_usrp {
namespace {

// The air waits this long for a transmitter that has gone quiet, and longer for a new
// one.
constexpr double patience_s = 0.5;
constexpr double first_patience_s = 3;
constexpr double buffer_s = 0.05;
constexpr std::int64_t packet = 2000;

class TxStreamer : public uhd::tx_streamer
{
public:
    explicit TxStreamer(std::shared_ptr<Radio> radio)
        : d_radio(std::move(radio)), d_air(*d_radio->air)
    {
    }

    ~TxStreamer() override
    {
        if (d_has_sent) {
            d_air.transmitter.end();
        }
    }

    std::size_t get_num_channels() const override { return 1; }
    std::size_t get_max_num_samps() const override { return packet; }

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
            d_in_burst = false;
            return 0;
        }
        claim_air();
        place(metadata);
        const auto* samples = static_cast<const std::complex<float>*>(buffers[0]);
        const std::size_t taken =
            d_is_late ? count : write(samples, static_cast<std::int64_t>(count), timeout);
        if (metadata.end_of_burst && taken == count) {
            if (!d_is_late) {
                report(uhd::async_metadata_t::EVENT_CODE_BURST_ACK);
            }
            d_in_burst = d_is_late = false;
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

    void claim_air()
    {
        if (!d_has_sent || d_air.tx_rate != rate()) {
            d_air.written = 0;
            d_air.tx_rate = rate();
            d_air.first = d_next = earliest();
            d_air.written = d_next;
            d_has_sent = true;
        } else if (d_air.transmitter
                       .is_alive()) { // With no receiver, time waits for this end
            d_air.hold_back(static_cast<double>(d_air.written) / rate());
        }
        d_air.tx_frequency_hz = d_radio->tx.frequency_hz();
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

    void place(const uhd::tx_metadata_t& metadata)
    {
        const std::int64_t margin = index_at(1e-3);
        if (d_in_burst && !(metadata.start_of_burst && metadata.has_time_spec)) {
            const bool is_stalled = !d_was_timed_again && stalls(d_next);
            if (!d_is_late && (is_stalled || d_next + margin < earliest())) {
                d_next = std::max(d_next + index_at(d_radio->impairments.overflow_s),
                                  earliest());
                report(uhd::async_metadata_t::EVENT_CODE_UNDERFLOW);
            }
            return;
        }
        const std::int64_t wanted =
            metadata.has_time_spec
                ? index_at(metadata.time_spec.get_real_secs() + d_radio->epoch)
                : std::max<std::int64_t>(earliest(), d_air.written);
        // A send that timed out before its first sample comes again with the same time.
        const bool is_new = !d_in_burst || wanted != d_next;
        d_was_timed_again |= is_new && d_last_stall.has_value();
        d_is_late =
            metadata.has_time_spec && is_new &&
            (stalls(wanted) || wanted + margin < earliest() || wanted < d_air.written);
        d_in_burst = true;
        d_next = wanted;
        if (d_is_late) {
            report(uhd::async_metadata_t::EVENT_CODE_TIME_ERROR);
        }
    }

    // Fills any gap before the samples with silence.
    std::size_t
    write(const std::complex<float>* samples, std::int64_t count, double timeout)
    {
        const std::int64_t lead = std::min(index_at(buffer_s), Air::ring_size / 2);
        const auto gain = static_cast<float>(d_radio->tx.gain());
        std::int64_t index = d_air.written;
        if (earliest() - index > Air::ring_size / 2) {
            d_air.first = index = std::min(earliest(), d_next);
        }
        const auto has_room = [&] {
            d_air.transmitter.renew(patience_s);
            return index < earliest() + lead;
        };
        while (index < d_next + count && wait_until(has_room, timeout)) {
            for (const auto end = std::min(index + packet, d_next + count); index < end;
                 ++index) {
                const auto x = index < d_next ? 0 : samples[index - d_next];
                d_air.sample(index) =
                    gain * std::complex(std::clamp(x.real(), -1.0F, 1.0F),
                                        std::clamp(x.imag(), -1.0F, 1.0F));
            }
            d_air.written = index;
        }
        const std::int64_t taken = std::max<std::int64_t>(index - d_next, 0);
        d_next += taken;
        return taken;
    }

    void report(uhd::async_metadata_t::event_code_t code)
    {
        uhd::async_metadata_t event{};
        event.has_time_spec = true;
        event.time_spec = static_cast<double>(d_next) / rate() - d_radio->epoch;
        event.event_code = code;
        d_radio->events.push_with_pop_on_full(event);
    }

    std::shared_ptr<Radio> d_radio;
    Air& d_air;
    std::int64_t d_next = 0; // Where the burst's next sample goes
    std::optional<std::int64_t> d_last_stall;
    bool d_has_sent = false;
    bool d_in_burst = false;
    bool d_is_late = false;         // The rest of this burst is dropped
    bool d_was_timed_again = false; // Bursts, and not one stream: a stall makes one late
};

} // namespace

uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<Radio> radio)
{
    return std::make_shared<TxStreamer>(std::move(radio));
}

} // namespace gr::pucch::virtual_usrp
