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

#include <map>

namespace gr::pucch::virtual_usrp {
namespace {

using Strings = std::vector<std::string>;

// The master clock that each product starts with. 0 follows the rate, as a B2xx does.
double master_clock_of(const uhd::device_addr_t& args)
{
    const std::map<std::string, double> clocks = { { "virtual", 0 },
                                                   { "b210", 0 },
                                                   { "x310", 200e6 },
                                                   { "n310", 125e6 },
                                                   { "n210", 100e6 } };
    const std::string product = args.get("product", "virtual");
    if (clocks.count(product) == 0) {
        throw uhd::value_error("product = " + product +
                               " is not allowed: expected b210, x310, n310 or n210");
    }
    return product == "n210" ? clocks.at(product)
                             : args.cast("master_clock_rate", clocks.at(product));
}

class Device : public uhd::device
{
public:
    explicit Device(const uhd::device_addr_t& args)
        : d_radio(std::make_shared<Radio>(args)), d_master_clock(master_clock_of(args))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("Virtual USRP");
        add_board(args.get("product", "virtual"));
        add_time();
        std::string spec;
        for (std::size_t channel = 0; channel < n_rx_channels; ++channel) {
            add_chain("rx", channel, d_radio->rx.at(channel), { "RX2", "TX/RX" });
            spec += " A:" + std::to_string(channel);
        }
        add_chain("tx", 0, d_radio->tx, { "TX/RX" });
        add_direction("rx", spec);
        add_direction("tx", "A:0");
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override
    {
        return make_rx_streamer(d_radio, channels_of(args, n_rx_channels));
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override
    {
        channels_of(args, 1);
        return make_tx_streamer(d_radio);
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return d_radio->events.pop_with_timed_wait(event, timeout);
    }

private:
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

    void add_board(const std::string& product)
    {
        add<std::string>("name").set(product);
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["name"] = eeprom["serial"] = "virtual";
        add<uhd::usrp::mboard_eeprom_t>("eeprom").set(eeprom);
        add<double>("tick_rate").set(d_master_clock > 0 ? d_master_clock : 61.44e6);
        for (const char* source : { "clock_source", "time_source" }) {
            add_choice(source, { "internal", "external", "gpsdo" });
        }
        add<uhd::sensor_value_t>("sensors/ref_locked")
            .set({ "Ref", true, "locked", "unlocked" });
    }

    // A pulse comes at every whole second of air time.
    void add_time()
    {
        Radio* radio = d_radio.get();
        using Time = uhd::time_spec_t;
        add<Time>("time/now")
            .set_publisher([radio] { return Time(radio->air->now() - radio->epoch); })
            .add_coerced_subscriber([radio](const Time& time) {
                // On whole samples at every standard rate, so that a loopback is exact.
                radio->epoch =
                    std::round((radio->air->now() - time.get_real_secs()) * 1e3) / 1e3;
            });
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
        add_number(dsp + "/rate",
                   { 1e5, 250e6 },
                   1e6,
                   [&chain, clock = d_master_clock](double rate) {
                       return chain.rate =
                                  clock > 0
                                      ? clock / std::max(std::round(clock / rate), 1.0)
                                      : rate;
                   });
        // UHD counts the receiver's digital shift downwards, and the transmitter's
        // upwards.
        add_number(dsp + "/freq", { -100e6, 100e6 }, 0, [&chain, way](double shift_hz) {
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
        add_number(
            front + "/bandwidth", { 2e5, 250e6 }, 250e6, [](double hz) { return hz; });
    }

    std::shared_ptr<Radio> d_radio;
    double d_master_clock;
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
