// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/radio.h"

#include <uhd/exception.hpp>

#include <cmath>
#include <sstream>
#include <thread>

namespace gr::pucch::virtual_usrp {
namespace {

// Reads the arguments, and remembers which it was asked for.
class Arguments
{
public:
    explicit Arguments(const uhd::device_addr_t& args) : d_args(args) {}

    double number(const std::string& key, double fallback, double low, double high)
    {
        d_known += ", " + key;
        const auto value = d_args.cast<double>(key, fallback);
        if (!(value >= low && value <= high)) {
            std::ostringstream message;
            message << key << " = " << value << " is not allowed: expected " << low
                    << " to " << high;
            throw uhd::value_error(message.str());
        }
        return value;
    }

    void refuse_others() const
    {
        for (const std::string& key : d_args.keys()) {
            if ((", " + d_known + ",").find(", " + key + ",") == std::string::npos) {
                throw uhd::value_error("unknown key '" + key +
                                       "' for the virtual USRP: expected " + d_known);
            }
        }
    }

private:
    const uhd::device_addr_t& d_args;
    std::string d_known = "type, product, air, master_clock_rate";
};

} // namespace

Impairments::Impairments(const uhd::device_addr_t& args)
{
    Arguments given(args);
    delay_s = 1e-6 * given.number("delay_us", 0, 0, 5000);
    noise_power = std::pow(10, given.number("noise_db", -60, -400, 20) / 10);
    cfo_hz = given.number("cfo_hz", 0, -1e6, 1e6);
    drift_hz_per_s = given.number("drift_hz_per_s", 0, -1e5, 1e5);
    clock_ppm = given.number("clock_ppm", 0, -200, 200);
    dc = given.number("dc", 0, 0, 1);
    overflow_every_s = given.number("overflow_every_s", 0, 0, 1e6);
    overflow_s = 1e-3 * given.number("overflow_ms", 3.3, 0.001, 1e4);
    patience_s = 1e-3 * given.number("patience_ms", 2000, 1, 5000);
    stall_every_s = given.number("stall_every_s", 0, 0, 1e6);
    start_s = 1e-3 * given.number("start_ms", 0, 0, 1e6);
    has_reference = given.number("ref_locked", 1, 0, 1) != 0;
    const double image_db = given.number("image_db", -400, -400, 0);
    image = image_db > -400 ? std::pow(10, image_db / 20) : 0;
    phase_noise_hz = given.number("phase_noise_hz", 0, 0, 1e5);
    channel_step_db = given.number("channel_step_db", 0, -100, 100);
    const double loss = given.number("loss_db", 0, 0, 300);
    loss_db = args.has_key("loss_db") ? std::optional(loss) : std::nullopt;
    seed = static_cast<std::uint64_t>(given.number("seed", 0, 0, 1e15));
    given.refuse_others();
}

Radio::Radio(const uhd::device_addr_t& args)
    : product(Product::of(args)), impairments(args)
{
    const char* usual = std::getenv("PUCCH_VIRTUAL_AIR");
    air = Air::open(args.get("air", usual != nullptr ? usual : "shared"));
}

// On a whole sample, so that a loopback is exact.
void Radio::set_time(double time_s)
{
    const double whole_ms = std::round((air->now() - time_s) * 1e3) / 1e3;
    epoch = std::round(whole_ms * tx.rate) / tx.rate;
}

bool wait_until(const std::function<bool()>& is_ready, double timeout_s)
{
    const double deadline = wall_time() + timeout_s;
    while (!is_ready()) {
        if (wall_time() >= deadline) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::microseconds(300));
    }
    return true;
}

} // namespace gr::pucch::virtual_usrp
