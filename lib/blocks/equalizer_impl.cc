// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/slot_reader.h"
#include "config/require.h"
#include "link/link.h"
#include "receiver/search/constellation.h"
#include <gnuradio/pucch/equalizer.h>

#include <chrono>

namespace gr::pucch {

class equalizer_impl : public equalizer, public SlotReader
{
public:
    equalizer_impl(const Carrier& carrier,
                   const User& user,
                   int n_rx,
                   int n_points,
                   double interval_s)
        : gr::sync_block("equalizer", grid_streams(carrier, n_rx), no_streams()),
          SlotReader(carrier, n_rx, 0),
          d_carrier(carrier),
          d_link(link_of(carrier, user)),
          d_n_points(n_points),
          d_interval(interval_s)
    {
        require_range("n_points", n_points, 1, 100000);
        require_range("interval_s", interval_s, 0.0, 60.0);
        message_port_register_out(d_port);
    }

    void set_user(const User& user) override
    {
        Link link = link_of(d_carrier, user);
        const gr::thread::scoped_lock lock(d_setlock);
        d_link = std::move(link);
        d_points.clear();
    }

private:
    using Clock = std::chrono::steady_clock;

    static Link link_of(const Carrier& carrier, const User& user)
    {
        if (user.config) {
            refuse("user",
                   user.name,
                   "a fixed user, such as one that fixed_users() gives for a resource of "
                   "this phone");
        }
        return { carrier, user.resource, user.size };
    }

    bool wants_slot() override { return Clock::now() - d_published >= d_interval; }

    void read_slot(const SlotGrids& grids, SlotCount slot) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        if (d_link.is_available(0, slot)) {
            add_constellation(split_into_hops(d_carrier, d_link.plan(0, slot)),
                              d_link.options().front().coding,
                              grids,
                              d_points,
                              d_pool.start());
        }
        if (d_points.size() >= d_n_points) {
            message_port_pub(d_port,
                             pmt::cons(pmt::make_dict(),
                                       pmt::init_c32vector(d_n_points, d_points.data())));
            d_points.clear();
            d_published = Clock::now();
        }
    }

    const pmt::pmt_t d_port = pmt::intern("points");
    Carrier d_carrier;
    Link d_link;
    std::size_t d_n_points;
    std::chrono::duration<double> d_interval;
    Clock::time_point d_published;
    std::vector<gr_complex> d_points;
    ScratchPool d_pool;
};

equalizer::sptr equalizer::make(
    const Carrier& carrier, const User& user, int n_rx, int n_points, double interval_s)
{
    return gnuradio::make_block_sptr<equalizer_impl>(
        carrier, user, n_rx, n_points, interval_s);
}

} // namespace gr::pucch
