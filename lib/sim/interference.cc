// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/interference.h"
#include "link/traffic.h"
#include "sim/levels.h"

namespace gr::pucch {
namespace {

Channel interferers_channel(int n_rx)
{
    Channel channel;
    channel.profile = "TDLA30";
    channel.n_rx = n_rx;
    return channel;
}

// Without identities of its own, a resource takes its sequences from the cell's.
Resource following_the_cell(Resource resource)
{
    resource.hopping_id = resource.scrambling_id = resource.dmrs_scrambling_id = {};
    resource.n_id_pucch = resource.n_id_csh_dmrs = {};
    if (resource.sr_resource) {
        resource.sr_resource =
            std::make_shared<Resource>(following_the_cell(*resource.sr_resource));
    }
    return resource;
}

User in_other_cell(const User& user)
{
    User other{ user.name, following_the_cell(user.resource), user.size, {} };
    if (user.config) {
        auto config = std::make_shared<PucchConfig>(*user.config);
        config->common.cell = following_the_cell(config->common.cell);
        for (auto& entry : config->resources) {
            entry.second = following_the_cell(entry.second);
        }
        other.config = config;
    }
    return other;
}

gr_complex draw_qpsk(Random& random)
{
    constexpr auto part = static_cast<float>(sqrt_half);
    const std::uint64_t bits = random.engine()();
    return { (bits & 1) != 0 ? -part : part, (bits & 2) != 0 ? -part : part };
}

} // namespace

Interference::Interference(const Carrier& carrier,
                           const std::vector<User>& users,
                           const Channel& channel)
    : d_layout(layout_of(carrier, channel.n_rx)),
      d_with(channel.impairments),
      d_fading(carrier, interferers_channel(channel.n_rx), 1)
{
    if (!d_with.other_cell_db) {
        return;
    }
    Carrier other = carrier;
    other.cell_id = other_cell_id(carrier, d_with);
    for (const User& user : listed_users(users)) {
        d_other_cell.push_back(Sender::make(other, in_other_cell(user)));
    }
}

void Interference::restart()
{
    for (const auto& sender : d_other_cell) {
        sender->abandon();
    }
}

void Interference::add(SlotCount slot,
                       double noise_power,
                       Random& random,
                       gr_complex* grids)
{
    const double unit = std::sqrt(noise_power);
    if (d_with.interferer_db) {
        add_interferer(unit * amplitude_of(*d_with.interferer_db), random, grids);
    }
    if (d_with.other_cell_db) {
        add_other_cell(slot, unit * amplitude_of(*d_with.other_cell_db), random, grids);
    }
}

void Interference::add_interferer(double amplitude, Random& random, gr_complex* grids)
{
    const int width = d_layout.n_subcarriers;
    Scratch scratch = d_pool.start();
    d_fading.redraw(random);
    // The taps hold still, so the first symbol's gains serve the whole slot.
    const gr_complex* gains =
        d_fading.gains({ 0, 1, 0, width }, 0, 0, amplitude, scratch).data;
    gr_complex* data = scratch.take<gr_complex>(width).data;
    for (int symbol = 0; symbol < d_layout.n_symbols; ++symbol) {
        std::generate_n(data, width, [&] { return draw_qpsk(random); });
        const gr_complex* gain = gains;
        for (int antenna = 0; antenna < d_layout.n_rx; ++antenna, gain += width) {
            gr_complex* row = grids + d_layout.position(antenna, symbol, 0);
            for (int k = 0; k < width; ++k) {
                row[k] += gain[k] * data[k];
            }
        }
    }
}

void Interference::add_other_cell(SlotCount slot,
                                  double amplitude,
                                  Random& random,
                                  gr_complex* grids)
{
    for (const auto& sender : d_other_cell) {
        const Offer offer =
            draw_offers(sender->carrier(), { sender->user() }, slot, random.engine()())
                .front();
        for (Transmission& transmission : sender->step(slot, offer).transmissions) {
            transmission.amplitude = amplitude;
            d_fading.redraw(random);
            d_fading.add(transmission, slot, 0, grids, d_pool.start());
        }
    }
}

} // namespace gr::pucch
