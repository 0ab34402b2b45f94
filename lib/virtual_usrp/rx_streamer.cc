// SPDX-License-Identifier: GPL-3.0-or-later
#include "sequence/random.h"
#include "virtual_usrp/radio.h"
#include "waveform/sinc.h"

#include <uhd/types/stream_cmd.hpp>


#include <mutex>

namespace gr::pucch::virtual_usrp {
namespace {

constexpr double patience_s =
    2; // The air waits this long for a receiver that has gone quiet
constexpr std::int64_t packet = 2000;
constexpr int n_taps = 2 * sinc_half_width;
constexpr int n_phases = 1024;

// A row of taps for each fraction of a sample.
const std::vector<float>& interpolator()
{
    static const std::vector<float> table = [] {
        std::vector<float> taps;
        for (int phase = 0; phase < n_phases; ++phase) {
            for (int n = 1 - sinc_half_width; n <= sinc_half_width; ++n) {
                taps.push_back(
                    static_cast<float>(windowed_sinc(n - 1.0 * phase / n_phases)));
            }
        }
        return taps;
    }();
    return table;
}

class RxStreamer : public uhd::rx_streamer
{
public:
    RxStreamer(std::shared_ptr<Radio> radio, std::vector<std::size_t> channels)
        : d_radio(std::move(radio)),
          d_air(*d_radio->air),
          d_channels(std::move(channels)),
          d_random{ d_radio->impairments.seed }
    {
    }

    ~RxStreamer() override { stop(); }

    std::size_t get_num_channels() const override { return d_channels.size(); }
    std::size_t get_max_num_samps() const override { return packet; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        const std::lock_guard lock(d_mutex);
        if (command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS) {
            stop();
            return;
        }
        const double device_time = command.stream_now ? d_air.now() - d_radio->epoch
                                                      : command.time_spec.get_real_secs();
        d_first = d_next = d_last_overflow =
            std::llround(std::ceil(device_time * rate()));
        const bool is_endless =
            command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        d_end = is_endless ? INT64_MAX
                           : d_first + static_cast<std::int64_t>(command.num_samps);
        d_air.heard = air_time(d_next);
        d_air.receiver.renew(patience_s);
    }

    std::size_t recv(const buffs_type& buffers,
                     const std::size_t wanted,
                     uhd::rx_metadata_t& metadata,
                     const double timeout,
                     const bool /*one_packet*/) override
    {
        metadata.reset();
        std::unique_lock lock(d_mutex);
        if (d_next < d_end && overflows()) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        const auto count =
            std::min({ static_cast<std::int64_t>(wanted), d_end - d_next, 4 * packet });
        if (count <= 0 ||
            !wait_until([&] { return has_arrived(d_next + count); }, timeout)) {
            lock.unlock();
            wait_until([] { return false; }, count <= 0 ? std::min(timeout, 0.01) : 0);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        const auto signal = interpolate(count);
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            receive(d_channels[i], signal, static_cast<std::complex<float>*>(buffers[i]));
        }
        metadata.has_time_spec = true;
        metadata.time_spec = uhd::time_spec_t::from_ticks(d_next, rate());
        d_next += count;
        d_air.heard = air_time(d_next);
        return count;
    }

private:
    double rate() const { return d_radio->rx.at(d_channels.front()).rate; }

    // When the signal of a sample was sent. A fast clock takes its samples sooner.
    double air_time(std::int64_t index) const
    {
        const Impairments& with = d_radio->impairments;
        const double elapsed =
            static_cast<double>(index - d_first) / (1 + 1e-6 * with.clock_ppm);
        return d_radio->epoch + (static_cast<double>(d_first) + elapsed) / rate() -
               with.delay_s;
    }

    void stop()
    {
        if (std::exchange(d_end, d_next) > d_next) {
            d_air.receiver.end();
        }
    }

    // On request, or because the air has stopped waiting.
    bool overflows()
    {
        const Impairments& with = d_radio->impairments;
        std::int64_t lost = 0;
        if (!d_air.receiver.is_alive()) {
            lost = std::llround((d_air.now() - air_time(d_next)) * rate());
        } else if (with.overflow_every_s > 0 &&
                   static_cast<double>(d_next - d_last_overflow) >=
                       with.overflow_every_s * rate()) {
            lost = std::llround(with.overflow_s * rate());
        }
        if (lost > 0) {
            d_last_overflow = d_next += lost;
            d_air.heard = air_time(d_next);
        }
        d_air.receiver.renew(patience_s);
        return lost > 0;
    }

    bool has_arrived(std::int64_t end)
    {
        const double time = air_time(end);
        d_air.receiver.renew(patience_s);
        const bool is_written =
            static_cast<double>(d_air.written) > time * d_air.tx_rate + n_taps;
        return wall_time() - d_air.lag >= time &&
               (is_written || !d_air.transmitter.is_alive());
    }

    // What the transmitter sent at the times of the next samples.
    std::vector<std::complex<float>> interpolate(std::int64_t count)
    {
        const double tx_rate = d_air.tx_rate;
        const double start = air_time(d_next) * tx_rate;
        const double step =
            tx_rate / rate() / (1 + 1e-6 * d_radio->impairments.clock_ppm);
        const auto first = static_cast<std::int64_t>(std::floor(start)) - sinc_half_width;
        std::vector<std::complex<float>> sent(
            static_cast<std::size_t>(step * static_cast<double>(count)) + 2 * n_taps);
        const std::int64_t written = d_air.written;
        const auto end =
            std::min(first + static_cast<std::int64_t>(sent.size()), written);
        for (auto i = std::max({ first, d_air.first.load(), written - Air::ring_size });
             i < end;
             ++i) {
            sent[i - first] = d_air.sample(i);
        }
        std::vector<std::complex<float>> signal(count);
        const double offset = start - static_cast<double>(first);
        for (std::int64_t n = 0; n < count; ++n) {
            const std::int64_t fine =
                std::llround((offset + step * static_cast<double>(n)) * n_phases);
            const std::complex<float>* at = &sent[fine / n_phases];
            if (fine % n_phases == 0) {
                signal[n] = *at;
            } else {
                signal[n] = filtered(at + 1 - sinc_half_width,
                                     &interpolator()[fine % n_phases * n_taps],
                                     n_taps);
            }
        }
        return signal;
    }

    // Each channel has its own phase and noise. The DC offset lies at the LO.
    void receive(std::size_t channel,
                 const std::vector<std::complex<float>>& signal,
                 std::complex<float>* out)
    {
        const Impairments& with = d_radio->impairments;
        const Chain& chain = d_radio->rx.at(channel);
        const double elapsed = static_cast<double>(d_next - d_first) / rate();
        const double offset_hz =
            d_air.tx_frequency_hz - chain.frequency_hz() + with.cfo_hz;
        const auto in_band = [&](double hz) {
            return std::abs(hz) < rate() / 2 ? chain.gain() : 0;
        };
        const double turns = (offset_hz + with.drift_hz_per_s * elapsed / 2) * elapsed;
        auto carrier =
            in_band(offset_hz) * phasor(turns + 0.3 * static_cast<double>(channel));
        const auto carrier_step =
            phasor((offset_hz + with.drift_hz_per_s * elapsed) / rate());
        auto dc = with.dc * in_band(chain.shift_hz) * phasor(-chain.shift_hz * elapsed);
        const auto dc_step = phasor(-chain.shift_hz / rate());
        const double noise = chain.gain() * std::sqrt(with.noise_power);
        for (const std::complex<double> x : signal) {
            *out++ = std::complex<float>(carrier * x + dc + noise * d_random.gaussian());
            carrier *= carrier_step;
            dc *= dc_step;
        }
    }

    std::shared_ptr<Radio> d_radio;
    Air& d_air;
    std::vector<std::size_t> d_channels;
    Random d_random;
    std::mutex d_mutex;
    // In samples of the device's time
    std::int64_t d_first = 0;
    std::int64_t d_next = 0;
    std::int64_t d_end = 0;
    std::int64_t d_last_overflow = 0;
};

} // namespace

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<Radio> radio,
                                        std::vector<std::size_t> channels)
{
    return std::make_shared<RxStreamer>(std::move(radio), std::move(channels));
}

} // namespace gr::pucch::virtual_usrp
