// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/streams.h"
#include "config/require.h"
#include "sim/multipath.h"
#include "sim/stream_impairments.h"
#include <gnuradio/pucch/fading_channel.h>

namespace gr::pucch {

// The filters lag. The block drops that many outputs at the start, and flushes as many
// with zeros when its input ends, so the last slot comes out whole.
class fading_channel_impl : public fading_channel
{
public:
    fading_channel_impl(const Channel& channel,
                        double sample_rate,
                        std::uint64_t seed,
                        const std::optional<Carrier>& carrier,
                        const std::vector<User>& users,
                        SlotCount first_slot,
                        int n_ports)
        : gr::block(
              "fading_channel", port_streams(n_ports), sample_streams(channel.n_rx)),
          d_n_ports(n_ports),
          d_channel(channel),
          d_sample_rate(sample_rate),
          d_seed(seed),
          d_antennas(make_antennas(channel, 0)),
          d_users(users),
          d_impairments(carrier, sample_rate, channel.n_rx, seed, first_slot)
    {
        change([](Channel& /*channel*/) {});
    }

    void set_snr_db(double snr_db) override
    {
        change([&](Channel& channel) { channel.snr_db = snr_db; });
    }

    void set_doppler_hz(double doppler_hz) override
    {
        change([&](Channel& channel) { channel.doppler_hz = doppler_hz; });
    }

    void set_channel(const Channel& other) override
    {
        change([&](Channel& channel) {
            require_range("n_rx",
                          other.n_rx,
                          channel.n_rx,
                          channel.n_rx,
                          ", as when the block was made");
            channel = other;
        });
    }

    void set_users(const std::vector<User>& users) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_impairments.configure(d_channel, users);
        d_users = users;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required.assign(d_n_ports,
                                     is_owing() && input_has_ended(*this) ? 0 : 1);
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        int count = std::min(noutput_items,
                             *std::min_element(ninput_items.begin(), ninput_items.end()));
        std::vector<gr_complex> zeros;
        const bool is_flushing = count == 0;
        if (is_flushing && ninput_items[0] == 0) {
            zeros.resize(std::min<std::uint64_t>(noutput_items,
                                                 nitems_read(0) - nitems_written(0)));
            count = static_cast<int>(zeros.size());
        }
        const auto input = [&](int port) {
            return is_flushing ? zeros.data()
                               : static_cast<const gr_complex*>(input_items[port]);
        };
        const int to_drop = d_antennas.front().latency() - d_dropped;
        count = to_drop > 0 ? std::min(count, to_drop) : count;
        std::vector<gr_complex*> outputs;
        std::vector<gr_complex> second(d_n_ports > 1 ? count : 0);
        for (int antenna = 0; antenna < d_channel.n_rx; ++antenna) {
            gr_complex* out =
                outputs.emplace_back(static_cast<gr_complex*>(output_items[antenna]));
            d_antennas[antenna].process(input(0), count, out);
            if (d_n_ports > 1) {
                d_antennas[d_channel.n_rx + antenna].process(
                    input(1), count, second.data());
                std::transform(second.begin(), second.end(), out, out, std::plus<>());
            }
        }
        d_impairments.process(outputs, to_drop > 0 ? 0 : count);
        consume_each(is_flushing ? 0 : count);
        d_dropped += to_drop > 0 ? count : 0;
        return to_drop > 0 ? 0 : count;
    }

    // A restart brings new buffers, whose counts start again.
    bool start() override
    {
        d_dropped = nitems_read(0) == 0 ? 0 : d_dropped;
        return true;
    }

private:
    // A filter may lag more than the one before it, but not less, or samples would be
    // missing.
    std::vector<Multipath> make_antennas(const Channel& channel, int least_latency)
    {
        std::vector<Multipath> antennas;
        antennas.reserve(std::size_t{ 1 } * d_n_ports * channel.n_rx);
        for (int path = 0; path < d_n_ports * channel.n_rx; ++path) {
            antennas.emplace_back(
                channel, d_sample_rate, Random{ d_seed, d_n_made++ }, least_latency);
        }
        return antennas;
    }

    bool is_owing() { return nitems_written(0) < nitems_read(0); }

    template <class Edit>
    void change(const Edit& edit)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        Channel changed = d_channel;
        edit(changed);
        validate(changed);
        d_impairments.configure(changed, d_users);
        Channel before = d_channel;
        before.impairments = changed.impairments;
        before.snr_db = changed.snr_db;
        before.doppler_hz = changed.doppler_hz;
        if (before.settings() != changed.settings()) {
            d_antennas = make_antennas(changed, d_antennas.front().latency());
        }
        d_channel = changed;
        for (int path = 0; path < d_n_ports * changed.n_rx; ++path) {
            d_antennas[path].set_noise_power(
                path < changed.n_rx ? d_impairments.noise_power(path) : 0);
            d_antennas[path].set_doppler_hz(changed.doppler_hz);
        }
    }

    int d_n_ports;
    Channel d_channel;
    double d_sample_rate;
    std::uint64_t d_seed;
    std::uint64_t d_n_made = 0;
    std::vector<Multipath> d_antennas; // Port by port
    std::vector<User> d_users;
    StreamImpairments d_impairments;
    int d_dropped = 0;
};

fading_channel::sptr fading_channel::make(const Channel& channel,
                                          double sample_rate,
                                          std::uint64_t seed,
                                          const std::optional<Carrier>& carrier,
                                          const std::vector<User>& users,
                                          SlotCount first_slot,
                                          int n_ports)
{
    return gnuradio::make_block_sptr<fading_channel_impl>(
        channel, sample_rate, seed, carrier, users, first_slot, n_ports);
}

} // namespace gr::pucch
