// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include "sim/impairment_keys.h"
#include "sim/profile_tables.h"
#include <gnuradio/pucch/carrier.h>
#include <gnuradio/pucch/channel.h>

#include <cmath>

namespace gr::pucch {
namespace {

template <class C, class Visit>
void each_key(C& channel, const Visit& visit)
{
    visit("profile", channel.profile);
    visit("delay_spread_ns", channel.delay_spread_ns);
    visit("doppler_hz", channel.doppler_hz);
    visit("snr_db", channel.snr_db);
    visit("n_rx", channel.n_rx);
    visit("timing_offset_s", channel.timing_offset_s);
    visit("cfo_hz", channel.cfo_hz);
    each_impairment_key(channel.impairments, visit);
}

std::vector<std::string> profile_names()
{
    std::vector<std::string> names = { "AWGN", "Rayleigh" };
    for (const auto& [name, taps] : profile_tables()) {
        names.push_back(name);
    }
    return names;
}

} // namespace

Channel Channel::from_settings(const Settings& settings)
{
    Channel channel;
    read_settings("channel", settings, [&](auto visit) { each_key(channel, visit); });
    for (const std::string& name : profile_names()) {
        if (lower_case(name) == lower_case(channel.profile)) {
            channel.profile = name;
        }
    }
    validate(channel);
    return channel;
}

Settings Channel::settings() const
{
    Settings given;
    each_key(*this, [&](const char* key, const auto& field) {
        if (const auto value = to_value(field)) {
            given[key] = *value;
        }
    });
    return given;
}

std::vector<Channel::Tap> Channel::taps() const
{
    const auto table = profile_tables().find(profile);
    if (table == profile_tables().end()) {
        return { { 0, 1 } };
    }
    std::vector<Tap> list;
    double total = 0;
    for (const ProfileTap& tap : table->second) {
        list.push_back({ 1e-9 * tap.delay * delay_spread_ns.value_or(1),
                         std::pow(10, tap.power_db / 10) });
        total += list.back().power;
    }
    for (Tap& tap : list) {
        tap.power /= total;
    }
    return list;
}

double Channel::noise_power() const { return snr_db ? std::pow(10, -*snr_db / 10) : 0; }

void validate(const Channel& channel)
{
    const auto names = profile_names();
    if (std::find(names.begin(), names.end(), channel.profile) == names.end()) {
        refuse(
            "profile", channel.profile, fmt::format("one of {}", fmt::join(names, ", ")));
    }
    const bool is_scaled = channel.profile.rfind("TDL-", 0) == 0;
    if (is_scaled && !channel.delay_spread_ns) {
        throw std::invalid_argument("profile " + channel.profile +
                                    " needs a delay_spread_ns");
    }
    if (!is_scaled && channel.delay_spread_ns) {
        refuse("delay_spread_ns",
               *channel.delay_spread_ns,
               "no value, since only TDL-A, TDL-B and TDL-C can be scaled");
    }
    require_range("delay_spread_ns", channel.delay_spread_ns.value_or(0), 0.0, 1e4);
    require_range("doppler_hz", channel.doppler_hz, 0.0, 1e4);
    require_range("snr_db", channel.snr_db.value_or(0), -100.0, 200.0);
    require_range("n_rx", channel.n_rx, 1, max_antennas, " antennas");
    require_range("timing_offset_s", channel.timing_offset_s, -1e-4, 1e-4);
    require_range("cfo_hz", channel.cfo_hz, -1e6, 1e6);
    validate(channel.impairments, channel.n_rx);
}

} // namespace gr::pucch
