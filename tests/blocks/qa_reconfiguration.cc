// SPDX-License-Identifier: GPL-3.0-or-later
// Changes from other threads while a flowgraph runs. `./run sanitize thread` checks it
// for races.
#define BOOST_TEST_MODULE blocks
#include <gnuradio/pucch/detector.h>
#include <gnuradio/pucch/dmrs_mapper.h>
#include <gnuradio/pucch/error_counter.h>
#include <gnuradio/pucch/fading_channel.h>
#include <gnuradio/pucch/hopping_controller.h>
#include <gnuradio/pucch/modulator.h>
#include <gnuradio/pucch/ofdm_demodulator.h>
#include <gnuradio/pucch/ofdm_modulator.h>
#include <gnuradio/pucch/slot_probe.h>
#include <gnuradio/pucch/uci_source.h>
#include <gnuradio/top_block.h>

#include <boost/test/unit_test.hpp>

#include <atomic>
#include <thread>

using namespace gr::pucch;

namespace {

Resource on_prb(int prb)
{
    Resource resource;
    resource.start_prb = prb;
    return resource;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_steady_user_loses_nothing_while_another_is_moved)
{
    constexpr int n_slots = 1500;
    Carrier carrier;
    carrier.n_prb = 6;
    const std::vector<User> users = { { "steady", on_prb(0), { 2 }, {} },
                                      { "moved", on_prb(1), { 2 }, {} } };
    const auto source = uci_source::make(carrier, users, n_slots);
    const auto controller = hopping_controller::make(carrier, users);
    const auto channel = fading_channel::make({}, 1.92e6);
    const auto ofdm = ofdm_demodulator::make(carrier);
    const auto receiver = detector::make(carrier, users, 1, { 1 });
    const auto probe = slot_probe::make(carrier);
    const auto counter = error_counter::make();
    const std::vector<gr::basic_block_sptr> chain = { source,
                                                      controller,
                                                      modulator::make(carrier),
                                                      dmrs_mapper::make(carrier),
                                                      ofdm_modulator::make(carrier),
                                                      channel,
                                                      ofdm,
                                                      receiver };
    const auto graph = gr::make_top_block("reconfiguration");
    for (std::size_t i = 1; i < chain.size(); ++i) {
        graph->connect(chain[i - 1], 0, chain[i], 0);
    }
    graph->connect(ofdm, 0, probe, 0);
    graph->msg_connect(controller, "sent", counter, "sent");
    graph->msg_connect(receiver, "results", counter, "results");

    std::atomic<bool> is_running = true;
    std::atomic<int> n_changes = 0;
    const auto repeatedly = [&](auto change) {
        return std::thread([&, change] {
            for (int i = 0; is_running; ++i, ++n_changes) {
                change(i);
                std::this_thread::sleep_for(std::chrono::microseconds(500));
            }
        });
    };
    std::array threads = {
        repeatedly([&](int i) {
            controller->set_resource("moved", on_prb(1 + i % 5));
            receiver->set_resource("moved", on_prb(1 + i % 5));
        }),
        repeatedly([&](int i) {
            source->set_users(users);
            controller->set_users(users);
            receiver->set_users(users);
            receiver->set_false_alarm(i % 2 == 0 ? 1 : 0.5);
        }),
        repeatedly([&](int i) {
            channel->set_snr_db(20 + i % 10);
            ofdm->restrict_to(users);
            probe->take();
            counter->counts();
        }),
    };
    graph->run();
    is_running = false;
    for (std::thread& thread : threads) {
        thread.join();
    }
    BOOST_TEST(n_changes > 3);
    BOOST_TEST(counter->counts().at(0).received == n_slots);
    BOOST_TEST(counter->counts().at(1).sent() == n_slots);
}
