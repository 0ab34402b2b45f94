// SPDX-License-Identifier: GPL-3.0-or-later
// Registers the device with UHD, with the properties that multi_usrp looks for.
#include "virtual_usrp/radio.h"

#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/dboard_eeprom.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

#include <mutex>
#include <thread>

namespace gr::pucch::virtual_usrp {
namespace {

using Strings = std::vector<std::string>;

class Device : public uhd::device
{
public:
    explicit Device(const uhd::device_addr_t& args)
        : d_radio(std::make_shared<Radio>(args))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("Virtual USRP");
        add_board();
        add_clock(args);
        add_time();
        std::string spec;
        for (std::size_t channel = 0; channel < product().n_rx; ++channel) {
            add_chain("rx", channel, d_radio->rx.at(channel), { "RX2", "TX/RX" });
            spec += " A:" + std::to_string(channel);
        }
        add_chain("tx", 0, d_radio->tx, { "TX/RX" });
        if (most_tx() > 1) {
            add_chain("tx", 1, d_radio->second_tx, { "TX/RX" });
        }
        add_direction("rx", spec);
        add_direction("tx", most_tx() > 1 ? "A:0 A:1" : "A:0");
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override
    {
        const auto channels = channels_of(args, product().n_rx);
        const std::lock_guard lock(d_mutex);
        const auto sender = d_tx_streamer.lock();
        set_up_streamer(channels.size(), sender ? sender->get_num_channels() : 0);
        auto streamer = make_rx_streamer(d_radio, channels);
        d_rx_streamer = streamer;
        return streamer;
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override
    {
        const auto channels = channels_of(args, most_tx());
        if (channels.front() != 0) {
            throw uhd::index_error("the virtual USRP sends on channel 0, or on 0 and 1");
        }
        const std::lock_guard lock(d_mutex);
        set_up_streamer(n_streaming(), channels.size());
        auto streamer = make_tx_streamer(d_radio, args);
        d_tx_streamer = streamer;
        return streamer;
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return d_radio->events.pop_with_timed_wait(event, timeout);
    }

private:
    const Product& product() const { return d_radio->product; }

    std::size_t most_tx() const { return std::min<std::size_t>(product().n_rx, 2); }

    std::size_t n_streaming() const
    {
        const auto streamer = d_rx_streamer.lock();
        return streamer ? streamer->get_num_channels() : 0;
    }

    // Streamers are made one after the other (multi_usrp_rfnoc.cpp). A B2xx then checks
    // its channels (b200_impl::update_enables()) and picks its clock again
    // (get_rx_stream()).
    void set_up_streamer(std::size_t n_rx, std::size_t n_tx)
    {
        std::this_thread::sleep_for(
            std::chrono::duration<double>(d_radio->impairments.start_s));
        if (product().family == Product::Family::b2xx) {
            if (n_rx + n_tx == 3) {
                throw uhd::runtime_error("a B210 cannot have two channels in one "
                                         "direction and one in the other");
            }
            const std::size_t n_channels = std::max({ n_rx, n_tx, std::size_t{ 1 } });
            follow_rates(n_channels);
            product().clock_for(d_radio->clock_hz, n_channels);
        }
    }

    void follow_rates(std::size_t n_channels)
    {
        const double rate = std::max(d_radio->tx.wanted_rate, d_radio->rx[0].wanted_rate);
        if (d_is_clock_automatic && rate > 0) {
            set_clock(
                product().clock_for(automatic_clock_hz(rate, n_channels), n_channels));
        }
    }

    // The device counts ticks, so its time jumps with their rate.
    void set_clock(double hz)
    {
        const double before = d_radio->clock_hz;
        if (before > 0 && std::abs(hz - before) >= 1) {
            d_radio->set_time(d_radio->time_s() * before / hz);
        }
        d_radio->clock_hz = hz;
        const auto divide = [&](Chain& chain) {
            chain.rate =
                product().rate_for(chain.wanted_rate > 0 ? chain.wanted_rate : 1e6, hz);
        };
        divide(d_radio->tx);
        divide(d_radio->second_tx);
        std::for_each(d_radio->rx.begin(), d_radio->rx.end(), divide);
    }

    // Only a B2xx changes its clock once it is open. multi_usrp turns auto_tick_rate off
    // when it is given one.
    void add_clock(const uhd::device_addr_t& args)
    {
        const bool is_b2xx = product().family == Product::Family::b2xx;
        set_clock(product().clock_for(
            args.cast("master_clock_rate", product().clocks_hz.front()), 1));
        add<double>("tick_rate")
            .set_publisher([this] { return d_radio->clock_hz.load(); })
            .add_coerced_subscriber([this, is_b2xx](double hz) {
                if (is_b2xx) {
                    set_clock(
                        product().clock_for(hz, std::max<std::size_t>(n_streaming(), 1)));
                }
            });
        if (is_b2xx) {
            add<bool>("auto_tick_rate")
                .add_coerced_subscriber(
                    [this](bool is_on) { d_is_clock_automatic = is_on; })
                .set(!args.has_key("master_clock_rate"));
        }
    }

    static std::vector<std::size_t> channels_of(const uhd::stream_args_t& args,
                                                std::size_t count)
    {
        if (args.cpu_format != "fc32") {
            throw uhd::value_error("the virtual USRP streams fc32 only, not " +
                                   args.cpu_format);
        }
        for (const std::size_t channel : args.channels) {
            if (channel >= count) {
                throw uhd::index_error("the virtual USRP has no channel " +
                                       std::to_string(channel));
            }
        }
        return args.channels.empty() ? std::vector<std::size_t>{ 0 } : args.channels;
    }

    template <class T>
    uhd::property<T>& add(const std::string& path)
    {
        return _tree->create<T>("/mboards/0/" + path);
    }

    void add_choice(const std::string& path, const Strings& options)
    {
        add<Strings>(path + "/options").set(options);
        add<std::string>(path + "/value")
            .set_coercer([=](const std::string& value) {
                if (std::find(options.begin(), options.end(), value) == options.end()) {
                    throw uhd::value_error(value + " is not one of the options of " +
                                           path);
                }
                return value;
            })
            .set(options.front());
    }

    // `apply` gets the value once it has been brought into range.
    void add_number(const std::string& path,
                    const uhd::meta_range_t& range,
                    double start,
                    const std::function<double(double)>& apply)
    {
        add<uhd::meta_range_t>(path + "/range").set(range);
        add<double>(path + "/value")
            .set_coercer([=](double value) { return apply(range.clip(value)); })
            .set(start);
    }

    void add_board()
    {
        add<std::string>("name").set(product().mboard_id);
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["name"] = eeprom["serial"] = "virtual";
        add<uhd::usrp::mboard_eeprom_t>("eeprom").set(eeprom);
        for (const char* source : { "clock_source", "time_source" }) {
            add_choice(source, { "internal", "external", "gpsdo" });
        }
        add<uhd::sensor_value_t>("sensors/ref_locked").set_publisher([this] {
            const bool is_internal =
                _tree->access<std::string>("/mboards/0/clock_source/value").get() ==
                "internal";
            return uhd::sensor_value_t("Ref",
                                       is_internal || d_radio->impairments.has_reference,
                                       "locked",
                                       "unlocked");
        });
    }

    // A pulse comes at every whole second of air time.
    void add_time()
    {
        Radio* radio = d_radio.get();
        using Time = uhd::time_spec_t;
        add<Time>("time/now")
            .set_publisher([radio] { return Time(radio->time_s()); })
            .add_coerced_subscriber(
                [radio](const Time& time) { radio->set_time(time.get_real_secs()); });
        add<Time>("time/pps")
            .set_publisher(
                [radio] { return Time(std::floor(radio->air->now()) - radio->epoch); })
            .add_coerced_subscriber([radio](const Time& time) {
                radio->epoch = std::floor(radio->air->now()) + 1 - time.get_real_secs();
            });
        add<Time>("time/cmd");
    }

    void add_direction(const std::string& way, const std::string& spec)
    {
        add<uhd::usrp::subdev_spec_t>(way + "_subdev_spec")
            .set(uhd::usrp::subdev_spec_t(spec));
        add<int>(way + "_codecs/A/gains");
        add<uhd::usrp::dboard_eeprom_t>("dboards/A/" + way + "_eeprom").set({});
    }

    void add_chain(const std::string& way,
                   std::size_t channel,
                   Chain& chain,
                   const Strings& antennas)
    {
        const std::string dsp = way + "_dsps/" + std::to_string(channel);
        add<uhd::meta_range_t>(dsp + "/rate/range").set({ 1e5, 250e6 });
        add<double>(dsp + "/rate/value")
            .set_publisher([&chain] { return chain.rate.load(); })
            .add_coerced_subscriber([this, &chain](double rate) {
                chain.wanted_rate = std::clamp(rate, 1e5, 250e6);
                follow_rates(std::max<std::size_t>(n_streaming(), 1));
                set_clock(d_radio->clock_hz);
            });
        // UHD counts the receiver's digital shift downwards, and the transmitter's
        // upwards. It wraps round at the master clock (dsp_core_utils.cpp).
        add_number(
            dsp + "/freq", { -250e6, 250e6 }, 0, [this, &chain, way](double shift_hz) {
                shift_hz = std::remainder(shift_hz, d_radio->clock_hz);
                chain.shift_hz = way == "rx" ? -shift_hz : shift_hz;
                return shift_hz;
            });

        const std::string front =
            "dboards/A/" + way + "_frontends/" + std::to_string(channel);
        add<std::string>(front + "/name").set("Virtual");
        add<std::string>(front + "/connection").set("IQ");
        add<bool>(front + "/use_lo_offset").set(false);
        add<uhd::sensor_value_t>(front + "/sensors/lo_locked")
            .set({ "LO", true, "locked", "unlocked" });
        add_choice(front + "/antenna", antennas);
        add_number(front + "/freq", { 10e6, 6e9 }, 1e9, [&chain](double hz) {
            return chain.lo_hz = hz;
        });
        add_number(front + "/gains/gain", { 0, 90, 0.5 }, 0, [&chain](double db) {
            return chain.gain_db = db;
        });
        const double bandwidth_hz = product().bandwidth_hz;
        add_number(front + "/bandwidth",
                   { bandwidth_hz, bandwidth_hz },
                   bandwidth_hz,
                   [](double hz) { return hz; });
    }

    std::shared_ptr<Radio> d_radio;
    bool d_is_clock_automatic = false;
    std::mutex d_mutex;
    std::weak_ptr<uhd::rx_streamer> d_rx_streamer;
    std::weak_ptr<uhd::tx_streamer> d_tx_streamer;
};

// Blocks that give the same arguments get the same device.
uhd::device_addrs_t find(const uhd::device_addr_t& hint)
{
    return hint.get("type", "") == "virtual" ? uhd::device_addrs_t{ hint }
                                             : uhd::device_addrs_t{};
}

uhd::device::sptr make(const uhd::device_addr_t& args)
{
    return std::make_shared<Device>(args);
}

} // namespace

UHD_STATIC_BLOCK(register_virtual_usrp)
{
    uhd::device::register_device(&find, &make, uhd::device::USRP);
}

} // namespace gr::pucch::virtual_usrp
