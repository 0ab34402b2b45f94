// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/product.h"

#include <uhd/exception.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace gr::pucch::virtual_usrp {
namespace {

using Family = Product::Family;

constexpr double ad9361_clock_hz = 61.44e6; // For all channels together

// Clocks: x300_defaults.hpp; MPM's magnesium.py, rhodium.py and x4xx_rfdc_ctrl.py, for
// the X410's 200 MHz image. Buffers: 16 USB frames of 8176 bytes (b200_impl.cpp),
// buff_size in each *_rfnoc_image_core.yml, and USRP2_SRAM_BYTES. The N320 borrows the
// N310's.
const std::vector<Product> products = {
    { "virtual", "virtual", Family::ideal, { 491.52e6 }, 8, 400e6, 0 },
    { "b210", "B210", Family::b2xx, { 16e6 }, 2, 56e6, 32704 },
    { "x310", "X310", Family::rfnoc, { 200e6, 184.32e6 }, 2, 160e6, 131072 },
    { "n310", "n310", Family::rfnoc, { 125e6, 122.88e6, 153.6e6 }, 4, 100e6, 65536 },
    { "n320", "n320", Family::rfnoc, { 245.76e6, 200e6, 250e6 }, 2, 200e6, 65536 },
    { "x410", "x410", Family::rfnoc, { 245.76e6, 250e6 }, 4, 400e6, 65536 },
    { "n210", "N210r4", Family::n2xx, { 100e6 }, 1, 40e6, 262144 },
};

// The clock comes from a fractional-N loop on 40 MHz, and so is a few parts in 10^9 off.
// ad9361_device.cpp, _setup_rates() and _tune_bbvco()
double ad9361_clock_for(double wanted_hz)
{
    constexpr double reference_hz = 40e6;
    constexpr double modulus = 2088960;
    const bool divides_by_three = (wanted_hz > 20e6 && wanted_hz < 23e6) ||
                                  (wanted_hz >= 41e6 && wanted_hz <= 58e6);
    double oscillator_hz = wanted_hz * (divides_by_three ? 3 : 1);
    while (oscillator_hz < 672e6) {
        oscillator_hz *= 2;
    }
    const double ratio = oscillator_hz / reference_hz;
    return wanted_hz * std::round(ratio * modulus) / modulus / ratio;
}

[[noreturn]] void refuse_clock(double wanted_hz, const std::string& reason)
{
    std::ostringstream message;
    message << "a master clock rate of " << wanted_hz / 1e6 << " MHz " << reason;
    throw uhd::value_error(message.str());
}

} // namespace

const Product& Product::of(const uhd::device_addr_t& args)
{
    const std::string name = args.get("product", "virtual");
    std::string names;
    for (const Product& product : products) {
        if (product.name == name) {
            return product;
        }
        names += (names.empty() ? "" : ", ") + product.name;
    }
    throw uhd::value_error("product = " + name + " is not allowed: expected one of " +
                           names);
}

double Product::clock_for(double wanted_hz, std::size_t n_channels) const
{
    if (!(wanted_hz >= 220e3 && wanted_hz <= 1e10)) {
        refuse_clock(wanted_hz, "is out of range");
    }
    if (family == Family::b2xx) { // b200_impl::enforce_tick_rate_limits()
        if (wanted_hz - ad9361_clock_hz / static_cast<double>(n_channels) >= 1) {
            refuse_clock(wanted_hz,
                         "exceeds the maximum for " + std::to_string(n_channels) +
                             " channels");
        }
        return ad9361_clock_for(wanted_hz);
    }
    if (family == Family::rfnoc &&
        std::count(clocks_hz.begin(), clocks_hz.end(), wanted_hz) == 0) {
        refuse_clock(wanted_hz, "is not one that the " + name + " has");
    }
    return family == Family::n2xx ? clocks_hz.front() : wanted_hz;
}

// Half-band filters and a CIC filter: get_host_rates() in rx_dsp_core_3000.cpp and
// rx_dsp_core_200.cpp, and ddc_block_control.cpp. Gigabit Ethernet carries 25 MS/s.
double Product::rate_for(double wanted, double clock_hz) const
{
    if (family == Family::ideal) {
        return wanted;
    }
    const int most_halvings = family == Family::rfnoc ? 3 : 2;
    const int longest_cic = family == Family::rfnoc ? 255 : 128;
    double best = HUGE_VAL;
    for (int halvings = 0; halvings <= most_halvings; ++halvings) {
        for (int cic = 1; cic <= longest_cic; ++cic) {
            const double rate = clock_hz / (cic << halvings);
            if (std::abs(rate - wanted) < std::abs(best - wanted) &&
                (family != Family::n2xx || rate <= 25e6)) {
                best = rate;
            }
        }
    }
    return best;
}

// A power of two times the rate, but never twice. ad936x_manager::get_auto_tick_rate()
double automatic_clock_hz(double rate, std::size_t n_channels)
{
    const double most = (ad9361_clock_hz + 1) / static_cast<double>(n_channels) / rate;
    const double multiple = std::exp2(std::floor(std::log2(most)));
    return rate * (multiple > 2 ? multiple : 1);
}

} // namespace gr::pucch::virtual_usrp
