// SPDX-License-Identifier: GPL-3.0-or-later
// Sends two HARQ-ACK bits on NR format 1, and detects them again.
#include <gnuradio/pucch/modulate.h>
#include <gnuradio/pucch/plan.h>
#include <gnuradio/pucch/receiver.h>

#include <iostream>

int main()
{
    using namespace gr::pucch;
    const Carrier carrier;
    Resource resource;
    resource.second_hop_prb = 24;
    Uci uci;
    uci.harq_ack = { 1, 0 };
    std::cout << to_string(plan(carrier, resource, 0)) << '\n';

    const Grid grid = modulate(carrier, resource, 0, uci);
    Receiver receiver(carrier, { { resource, uci.size() } });
    const bool arrived = receiver.detect(grid.data(), 1, 0).front().uci == uci;
    std::cout << (arrived ? "received\n" : "lost\n");
    return arrived ? 0 : 1;
}
