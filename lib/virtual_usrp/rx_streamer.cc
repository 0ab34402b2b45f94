// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/path.h"
#include "virtual_usrp/streamer.h"

#include <uhd/types/stream_cmd.hpp>

#include <mutex>

namespace gr::pucch::virtual_usrp {
namespace {

class RxStreamer : public RxBase
{
public:
    RxStreamer(std::shared_ptr<Radio> radio, std::vector<std::size_t> channels)
        : d_radio(std::move(radio)),
          d_air(*d_radio->air),
          d_channels(std::move(channels)),
          d_path(*d_radio)
    {
    }

    ~RxStreamer() override { stop(); }

    std::size_t get_num_channels() const override { return d_channels.size(); }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        const std::lock_guard lock(d_mutex);
        if (command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS) {
            stop();
            return;
        }
        // A command whose time has passed starts nothing (radio_rx_core.v,
        // new_rx_control.v).
        const double now = d_radio->time_s();
        const double device_time =
            command.stream_now ? now : command.time_spec.get_real_secs();
        d_was_late = device_time < now;
        if (d_was_late) {
            return;
        }
        d_first = d_next = d_last_overflow =
            std::llround(std::ceil(device_time * rate()));
        const bool is_endless =
            command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        d_end = is_endless ? INT64_MAX
                           : d_first + static_cast<std::int64_t>(command.num_samps);
        d_air.heard = d_air.awaited = air_time(d_next);
        d_air.receiver.renew(d_radio->impairments.patience_s);
    }

    std::size_t recv(const buffs_type& buffers,
                     const std::size_t wanted,
                     uhd::rx_metadata_t& metadata,
                     const double timeout,
                     const bool /*one_packet*/) override
    {
        metadata.reset();
        std::unique_lock lock(d_mutex);
        if (std::exchange(d_was_late, false)) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_LATE_COMMAND;
            return 0;
        }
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
        d_path.propagate(d_radio->rx.at(d_channels.front()),
                         air_time(d_next),
                         static_cast<double>(d_next - d_first) / rate(),
                         count);
        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            d_path.receive(d_channels[i], static_cast<std::complex<float>*>(buffers[i]));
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
        d_air.receiver.renew(d_radio->impairments.patience_s);
        return lost > 0;
    }

    bool has_arrived(std::int64_t end)
    {
        const double time = air_time(end);
        d_air.awaited = time;
        d_air.receiver.renew(d_radio->impairments.patience_s);
        const bool is_written =
            static_cast<double>(d_air.written) > time * d_air.tx_rate + Path::reach;
        return wall_time() - d_air.lag >= time &&
               (is_written || !d_air.transmitter.is_alive());
    }

    std::shared_ptr<Radio> d_radio;
    Air& d_air;
    std::vector<std::size_t> d_channels;
    Path d_path;
    bool d_was_late = false;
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
