// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include <gnuradio/pucch/simulation.h>

#include <mutex>

namespace gr::pucch {
namespace {

ComplexArray slots_array(const Carrier& carrier,
                         int n_slots,
                         int n_rx,
                         const std::vector<gr_complex>& elements)
{
    return ComplexArray(
        std::vector<py::ssize_t>{
            n_slots, n_rx, carrier.symbols_per_slot(), carrier.n_subcarriers() },
        elements.data());
}

class SharedSimulator
{
public:
    explicit SharedSimulator(const LinkSetup& setup)
        : d_simulator(setup),
          d_carrier(setup.carrier),
          d_n_rx(setup.channels.front().n_rx)
    {
    }

    py::list
    run(double snr_db, std::uint64_t seed, std::uint64_t batch, int n_slots, int n_empty)
    {
        std::vector<LinkCounts> counts;
        {
            const py::gil_scoped_release release;
            const std::lock_guard lock(d_mutex);
            counts = d_simulator.run(snr_db, seed, batch, n_slots, n_empty);
        }
        const auto tuple = [](const Tally& t) {
            return py::make_tuple(t.trials, t.errors, t.squares);
        };
        py::list users;
        for (const LinkCounts& user : counts) {
            users.append(py::dict(py::arg("bler") = tuple(user.bler),
                                  py::arg("wrong") = tuple(user.wrong),
                                  py::arg("ack_miss") = tuple(user.ack_miss),
                                  py::arg("nack_to_ack") = tuple(user.nack_to_ack),
                                  py::arg("dtx_to_ack") = tuple(user.dtx_to_ack),
                                  py::arg("false_alarm") = tuple(user.false_alarm)));
        }
        return users;
    }

    ComplexArray draw_grids(double snr_db, std::uint64_t seed, int n_slots)
    {
        std::vector<gr_complex> grids;
        {
            const py::gil_scoped_release release;
            const std::lock_guard lock(d_mutex);
            grids = d_simulator.draw_grids(snr_db, seed, n_slots);
        }
        return slots_array(d_carrier, n_slots, d_n_rx, grids);
    }

private:
    Simulator d_simulator;
    Carrier d_carrier;
    int d_n_rx;
    std::mutex d_mutex;
};

} // namespace

void bind_simulation(py::module_& module)
{
    const ReceiverOptions defaults;
    py::class_<SharedSimulator>(module, "Simulator")
        .def(py::init([](const Carrier& carrier,
                         const std::vector<User>& users,
                         const std::vector<Channel>& channels,
                         std::optional<double> sample_rate,
                         double false_alarm,
                         int list_size,
                         const std::string& algorithm) {
                 return std::make_unique<SharedSimulator>(
                     LinkSetup{ carrier,
                                users,
                                channels,
                                { false_alarm, list_size, to_algorithm(algorithm) },
                                sample_rate });
             }),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("channels"),
             py::arg("sample_rate") = py::none(),
             py::arg("false_alarm") = defaults.false_alarm,
             py::arg("list_size") = defaults.list_size,
             py::arg("algorithm") = to_string(defaults.algorithm))
        .def("run",
             &SharedSimulator::run,
             py::arg("snr_db"),
             py::arg("seed"),
             py::arg("batch"),
             py::arg("n_slots"),
             py::arg("n_empty") = 0)
        .def("draw_grids",
             &SharedSimulator::draw_grids,
             py::arg("snr_db"),
             py::arg("seed"),
             py::arg("n_slots"));

    module.def(
        "draw_channel",
        [](const Carrier& carrier,
           const Channel& channel,
           int count,
           std::uint64_t seed) {
            return slots_array(carrier,
                               count,
                               channel.n_rx,
                               draw_channel(carrier, channel, count, seed));
        },
        py::arg("carrier"),
        py::arg("channel"),
        py::arg("count"),
        py::arg("seed") = 0);
}

} // namespace gr::pucch
