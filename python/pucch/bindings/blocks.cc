// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_classes.h"
#include <gnuradio/hier_block2.h>
#include <gnuradio/pucch/detector.h>
#include <gnuradio/pucch/dmrs_mapper.h>
#include <gnuradio/pucch/error_counter.h>
#include <gnuradio/pucch/fading_channel.h>
#include <gnuradio/pucch/hopping_controller.h>
#include <gnuradio/pucch/modulator.h>
#include <gnuradio/pucch/ofdm_demodulator.h>
#include <gnuradio/pucch/ofdm_modulator.h>
#include <gnuradio/pucch/uci_source.h>

#include <pybind11/functional.h>

namespace gr::pucch {
namespace {

template <class Block>
SyncBlockClass<Block> bind_reconfigurable(py::module_& module, const char* name)
{
    SyncBlockClass<Block> type(module, name);
    type.def("set_users",
             &Block::set_users,
             py::arg("users"),
             py::arg("slot_count") = 0,
             WithoutGil())
        .def("set_resource",
             &Block::set_resource,
             py::arg("user"),
             py::arg("resource"),
             py::arg("slot_count") = 0,
             WithoutGil());
    return type;
}

// In the order of `users`, if there are any, and with those who had no occasion.
std::vector<UserCounts> counts_of(error_counter& counter, const std::vector<User>& users)
{
    std::vector<UserCounts> counts = counter.counts();
    if (users.empty()) {
        return counts;
    }
    std::map<std::string, UserCounts> by_name;
    for (UserCounts& row : std::exchange(counts, {})) {
        by_name[row.user] = row;
    }
    for (const User& user : listed_users(users)) {
        counts.emplace_back(by_name[user.name]).user = user.name;
    }
    if (const auto unknown = by_name.find("(unknown)");
        unknown != by_name.end() &&
        std::none_of(users.begin(), users.end(), [&](const User& user) {
            return user.name == unknown->first;
        })) {
        counts.push_back(unknown->second);
    }
    return counts;
}

void bind_transmitter(py::module_& module)
{
    SyncBlockClass<uci_source>(module, "uci_source")
        .def(py::init(&uci_source::make),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("n_slots") = 0,
             py::arg("seed") = 0,
             py::arg("first_slot") = 0)
        .def("set_users",
             &uci_source::set_users,
             py::arg("users"),
             py::arg("slot_count") = 0,
             WithoutGil());
    bind_reconfigurable<hopping_controller>(module, "hopping_controller")
        .def(py::init(&hopping_controller::make),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("n_slots") = 0,
             py::arg("first_slot") = 0,
             py::arg("beacon") = false,
             py::arg("packed") = false);
    SyncBlockClass<modulator>(module, "modulator")
        .def(py::init(&modulator::make), py::arg("carrier"), py::arg("port") = 0);
    SyncBlockClass<dmrs_mapper>(module, "dmrs_mapper")
        .def(py::init(&dmrs_mapper::make), py::arg("carrier"), py::arg("port") = 0);
    BlockClass<ofdm_modulator>(module, "ofdm_modulator")
        .def(py::init(&ofdm_modulator::make),
             py::arg("carrier"),
             py::arg("sample_rate") = py::none(),
             py::arg("first_slot") = 0)
        .def("set_gain",
             &ofdm_modulator::set_gain,
             py::arg("gain"),
             py::arg("peak") = py::none(),
             WithoutGil());
}

void bind_receiver_blocks(py::module_& module)
{
    BlockClass<ofdm_demodulator>(module, "ofdm_demodulator")
        .def(py::init(&ofdm_demodulator::make),
             py::arg("carrier"),
             py::arg("sample_rate") = py::none(),
             py::arg("n_rx") = 1,
             py::arg("first_slot") = 0)
        .def("restrict_to", &ofdm_demodulator::restrict_to, py::arg("users"))
        .def("lift_restriction", &ofdm_demodulator::lift_restriction);

    const ReceiverOptions defaults;
    bind_reconfigurable<detector>(module, "detector")
        .def(py::init([](const Carrier& carrier,
                         const std::vector<User>& users,
                         int n_rx,
                         double false_alarm,
                         int list_size,
                         SlotCount first_slot,
                         const std::string& algorithm,
                         bool packed,
                         bool detections_only) {
                 const py::gil_scoped_release release;
                 return detector::make(
                     carrier,
                     users,
                     n_rx,
                     { false_alarm, list_size, to_algorithm(algorithm) },
                     first_slot,
                     { packed, detections_only });
             }),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("n_rx") = 1,
             py::arg("false_alarm") = defaults.false_alarm,
             py::arg("list_size") = defaults.list_size,
             py::arg("first_slot") = 0,
             py::arg("algorithm") = to_string(defaults.algorithm),
             py::arg("packed") = false,
             py::arg("detections_only") = false)
        .def("set_listener", &detector::set_listener, py::arg("listener"))
        .def("set_false_alarm",
             &detector::set_false_alarm,
             py::arg("false_alarm"),
             WithoutGil())
        .def("expect",
             &detector::expect,
             py::arg("user"),
             py::arg("slot_count"),
             py::arg("n_harq_ack"),
             py::arg("dci") = Dci(),
             WithoutGil())
        .def("slots_processed", &detector::slots_processed)
        .def("slots_lost", &detector::slots_lost);
}

void bind_test_blocks(py::module_& module)
{
    BlockClass<fading_channel>(module, "fading_channel")
        .def(py::init(&fading_channel::make),
             py::arg("channel"),
             py::arg("sample_rate"),
             py::arg("seed") = 0,
             py::arg("carrier") = py::none(),
             py::arg("users") = py::tuple(),
             py::arg("first_slot") = 0,
             py::arg("n_ports") = 1)
        .def("set_users", &fading_channel::set_users, py::arg("users"), WithoutGil())
        .def(
            "set_channel", &fading_channel::set_channel, py::arg("channel"), WithoutGil())
        .def("set_snr_db", &fading_channel::set_snr_db, py::arg("snr_db"), WithoutGil())
        .def("set_doppler_hz",
             &fading_channel::set_doppler_hz,
             py::arg("doppler_hz"),
             WithoutGil());

    py::class_<UserCounts>(module, "UserCounts")
        .def_readonly("user", &UserCounts::user)
        .def_property_readonly("sent", &UserCounts::sent)
        .def_readonly("received", &UserCounts::received)
        .def_readonly("missed", &UserCounts::missed)
        .def_readonly("wrong", &UserCounts::wrong)
        .def_readonly("empty", &UserCounts::empty)
        .def_readonly("false_alarms", &UserCounts::false_alarms)
        .def_readonly("snr_db", &UserCounts::snr_db)
        .def_readonly("acks", &UserCounts::acks)
        .def_readonly("nacks", &UserCounts::nacks)
        .def_readonly("detected", &UserCounts::detected)
        .def_readonly("dtx", &UserCounts::dtx)
        .def_readonly("recent_snr_db", &UserCounts::recent_snr_db)
        .def("__repr__", [](const UserCounts& self) {
            return py::str(
                       "UserCounts(user={!r}, sent={}, received={}, missed={}, wrong={}, "
                       "empty={}, false_alarms={})")
                .format(self.user,
                        self.sent(),
                        self.received,
                        self.missed,
                        self.wrong,
                        self.empty,
                        self.false_alarms);
        });
    BlockClass<error_counter>(module, "error_counter")
        .def(py::init(&error_counter::make), py::arg("log_table") = false)
        .def("counts", &counts_of, py::arg("users") = py::tuple())
        .def(
            "table",
            [](error_counter& self, const std::vector<User>& users) {
                return to_string(counts_of(self, users));
            },
            py::arg("users") = py::tuple())
        .def("give_up", &error_counter::give_up)
        .def("reset", &error_counter::reset)
        .def("has_sender", &error_counter::has_sender)
        .def(
            "recent_metrics",
            [](error_counter& self, const std::string& user) {
                RecentMetrics metrics = self.recent_metrics(user);
                return std::pair(std::move(metrics.sent), std::move(metrics.empty));
            },
            py::arg("user"));
}

// msg_connect(self, ...) would make a hierarchical block own itself, so that neither it
// nor its buffers were ever freed.
void forward_port(gr::hier_block2& chain,
                  const std::string& port,
                  const gr::basic_block_sptr& inner,
                  bool is_input)
{
    const gr::basic_block_sptr unowned(gr::basic_block_sptr(), &chain);
    chain.msg_connect(is_input ? unowned : inner, port, is_input ? inner : unowned, port);
}

} // namespace

void bind_blocks(py::module_& module)
{
    module.def("_forward_port", &forward_port);
    bind_transmitter(module);
    bind_receiver_blocks(module);
    bind_test_blocks(module);
}

} // namespace gr::pucch
