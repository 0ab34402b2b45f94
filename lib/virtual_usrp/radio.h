// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "virtual_usrp/air.h"
#include "virtual_usrp/product.h"

#include <uhd/stream.hpp>
#include <uhd/transport/bounded_buffer.hpp>
#include <uhd/types/device_addr.hpp>

#include <array>
#include <functional>
#include <optional>

namespace gr::pucch::virtual_usrp {

constexpr std::size_t n_rx_channels = 8;

//! What the device arguments ask for. docs/over-the-air.md describes each.
struct Impairments {
    explicit Impairments(const uhd::device_addr_t& args);

    double delay_s;
    double noise_power;
    double cfo_hz;
    double drift_hz_per_s;
    double clock_ppm;
    double dc;
    double overflow_every_s;
    double overflow_s;
    double patience_s; //!< How long the air waits for a receiver that has gone quiet
    double stall_every_s;
    double start_s;
    bool has_reference;
    double image; //!< As an amplitude
    double phase_noise_hz;
    double channel_step_db;
    std::optional<double> loss_db;
    std::uint64_t seed;
};

//! One direction of one channel.
struct Chain {
    std::atomic<double> rate = 1e6;
    double wanted_rate = 0; //!< 0 until one is asked for
    std::atomic<double> lo_hz = 0;
    std::atomic<double> shift_hz = 0; //!< The wanted frequency less the LO's
    std::atomic<double> gain_db = 0;

    double frequency_hz() const { return lo_hz + shift_hz; }
};

//! The state that a device's properties and streamers share.
struct Radio {
    explicit Radio(const uhd::device_addr_t& args);

    //! Nothing outside it gets through: the analogue filters, or half the master clock.
    double passband_hz() const { return std::min(product.bandwidth_hz, clock_hz.load()); }
    double time_s() const { return air->now() - epoch; }
    void set_time(double time_s);

    const Product& product;
    Impairments impairments;
    std::atomic<double> clock_hz = 0;
    std::shared_ptr<Air> air;
    std::atomic<double> epoch = 0; //!< The air time at which the device's time is 0
    Chain tx;
    Chain second_tx; //!< Only its gain counts. The air has the sum of both
    std::array<Chain, n_rx_channels> rx;
    uhd::transport::bounded_buffer<uhd::async_metadata_t> events{ 1000 };
};

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<Radio> radio,
                                        std::vector<std::size_t> channels);
uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<Radio> radio,
                                        const uhd::stream_args_t& args);

//! Polls until `is_ready`, for at most `timeout_s`. The other end may be another process.
bool wait_until(const std::function<bool()>& is_ready, double timeout_s);

} // namespace gr::pucch::virtual_usrp
