// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include <gnuradio/pucch/collisions.h>
#include <gnuradio/pucch/receiver.h>

#include <mutex>
#include <variant>

namespace gr::pucch {
namespace {

std::vector<std::string> collision_warnings(const Carrier& carrier,
                                            const std::vector<User>& users)
{
    std::vector<std::string> warnings;
    for (const Collision& collision : find_collisions(carrier, users)) {
        warnings.push_back(to_string(collision, users));
    }
    return warnings;
}

using AnyUsers = std::vector<std::variant<Receiver::Users::value_type, User>>;

// A pair is named by its number.
std::vector<User> users_of(const AnyUsers& users)
{
    std::vector<User> listed;
    for (const auto& any : users) {
        const auto* pair = std::get_if<0>(&any);
        User user = pair != nullptr ? User{ "", pair->first, pair->second, {} }
                                    : std::get<User>(any);
        user.name = std::to_string(listed.size());
        if (!user.unlisted) {
            listed.push_back(std::move(user));
        }
    }
    return listed;
}

// Of a result's `heard`, or None for a fixed user.
template <class Get>
auto if_heard(const Get& get)
{
    return [get](const Result& self) {
        return self.heard ? py::object(get(*self.heard)) : py::none();
    };
}

// With the GIL released, two threads could be in one receiver.
class SharedReceiver
{
public:
    SharedReceiver(const Carrier& carrier,
                   const std::vector<User>& users,
                   double false_alarm,
                   int list_size,
                   const std::string& algorithm)
        : d_receiver(Receiver::for_users(
              carrier, users, { false_alarm, list_size, to_algorithm(algorithm) }))
    {
        std::vector<std::string> warnings = departures(carrier, users);
        for (const std::string& warning : collision_warnings(carrier, users)) {
            warnings.push_back(warning);
        }
        for (const std::string& warning : warnings) {
            if (PyErr_WarnEx(PyExc_UserWarning, warning.c_str(), 1) != 0) {
                throw py::error_already_set();
            }
        }
    }

    std::vector<Result> detect(const ComplexArray& grids, SlotCount slot)
    {
        const int n_rx = antennas_in("grids", grids, d_receiver.carrier());
        return std::move(run(grids.data(), n_rx, { slot }).front());
    }

    std::vector<std::vector<Result>> detect_many(const ComplexArray& batch,
                                                 const std::vector<SlotCount>& slots)
    {
        const int n_rx = antennas_in("batch", batch, d_receiver.carrier(), 1);
        if (batch.shape(0) != static_cast<py::ssize_t>(slots.size())) {
            refuse_shape("batch",
                         batch,
                         std::to_string(slots.size()) + " grids, one for each slot");
        }
        return run(batch.data(), n_rx, slots);
    }

    void expect(int user, SlotCount slot, int n_harq_ack, const std::optional<Dci>& dci)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(d_mutex);
        d_receiver.expect(user, slot, n_harq_ack, dci.value_or(Dci()));
    }

    void reset()
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(d_mutex);
        d_receiver.reset();
    }

private:
    std::vector<std::vector<Result>>
    run(const gr_complex* grids, int n_rx, const std::vector<SlotCount>& slots)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(d_mutex);
        const Carrier& carrier = d_receiver.carrier();
        std::vector<std::vector<Result>> results;
        results.reserve(slots.size());
        for (const SlotCount slot : slots) {
            results.push_back(d_receiver.detect(grids, n_rx, slot));
            grids += std::ptrdiff_t{ n_rx } * carrier.symbols_per_slot() *
                     carrier.n_subcarriers();
        }
        return results;
    }

    Receiver d_receiver;
    std::mutex d_mutex;
};

} // namespace

void bind_receiver(py::module_& module)
{
    py::class_<Result>(module, "Result")
        .def_property_readonly("detected", &Result::detected)
        .def_readonly("occasion", &Result::occasion)
        .def_readonly("uci", &Result::uci)
        .def_readonly("snr_db", &Result::snr_db)
        .def_readonly("timing_offset_s", &Result::timing_offset_s)
        .def_readonly("cfo_hz", &Result::cfo_hz)
        .def_readonly("metric", &Result::metric)
        .def_readonly("user", &Result::user)
        .def_property_readonly(
            "pucch", if_heard([](const Heard& heard) { return py::cast(heard.pucch); }))
        .def_property_readonly("csi", if_heard([](const Heard& heard) {
                                   return py::dict(py::cast(heard.csi));
                               }))
        .def_property_readonly("frame", if_heard([](const Heard& heard) {
                                   return heard.frame_period > 1 ? py::cast(heard.frame)
                                                                 : py::none();
                               }))
        .def_property_readonly("frame_period", if_heard([](const Heard& heard) {
                                   return py::cast(heard.frame_period);
                               }))
        .def("__repr__", [](const Result& self) {
            return py::str("Result(detected={}, uci={!r}, snr_db={:.1f}, metric={:.2f})")
                .format(self.detected(), self.uci, self.snr_db, self.metric);
        });

    module.def("collisions", &collision_warnings, py::arg("carrier"), py::arg("users"));

    const ReceiverOptions defaults;
    py::class_<SharedReceiver>(module, "Receiver")
        .def(py::init([](const Carrier& carrier,
                         const AnyUsers& users,
                         double false_alarm,
                         int list_size,
                         const std::string& algorithm) {
                 return std::make_unique<SharedReceiver>(
                     carrier, users_of(users), false_alarm, list_size, algorithm);
             }),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("false_alarm") = defaults.false_alarm,
             py::arg("list_size") = defaults.list_size,
             py::arg("algorithm") = to_string(defaults.algorithm))
        .def("detect", &SharedReceiver::detect, py::arg("grids"), py::arg("slot"))
        .def("expect",
             &SharedReceiver::expect,
             py::arg("user"),
             py::arg("slot"),
             py::arg("n_harq_ack"),
             py::arg("dci") = py::none())
        .def("detect_many",
             &SharedReceiver::detect_many,
             py::arg("batch"),
             py::arg("slots"))
        .def("reset", &SharedReceiver::reset);
}

} // namespace gr::pucch
