// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_classes.h"
#include <gnuradio/pucch/amplitude.h>
#include <gnuradio/pucch/burst_tagger.h>
#include <gnuradio/pucch/resampler.h>
#include <gnuradio/pucch/slot_sync.h>

#include <pybind11/functional.h>

#include <future>

namespace gr::pucch {
namespace {

// Ends the process unless it is cancelled in time. gr-uhd keeps the GIL while it waits
// for a radio, so no Python thread could.
class Deadline
{
public:
    Deadline(double seconds, std::string message, int status)
        : d_timer(
              std::async(std::launch::async,
                         [=, message = std::move(message), done = d_done.get_future()] {
                             if (done.wait_for(std::chrono::duration<double>(seconds)) ==
                                 std::future_status::timeout) {
                                 std::fputs(message.c_str(), stderr);
                                 std::_Exit(status);
                             }
                         }))
    {
    }
    ~Deadline() { cancel(); }

    void cancel() { d_done = {}; } // A broken promise ends the wait too

private:
    std::promise<void> d_done;
    std::future<void> d_timer;
};

} // namespace

void bind_sync(py::module_& module)
{
    py::class_<BeaconPlace>(module, "BeaconPlace")
        .def_readonly("slot", &BeaconPlace::slot)
        .def_readonly("start_symbol", &BeaconPlace::start_symbol)
        .def_readonly("n_symbols", &BeaconPlace::n_symbols)
        .def_readonly("start_prb", &BeaconPlace::start_prb)
        .def_readonly("n_prb", &BeaconPlace::n_prb);
    module.def("beacon_place", &beacon_place, py::arg("carrier"), py::arg("users"));
    module.def("in_every_frame", &in_every_frame, py::arg("carrier"), py::arg("users"));
    module.def("peak_amplitude",
               &peak_amplitude,
               py::arg("timing"),
               py::arg("users"),
               py::arg("beacon") = false);

    py::class_<SyncStatus>(module, "SyncStatus")
        .def_readonly("locked", &SyncStatus::locked)
        .def_readonly("timing_offset_s", &SyncStatus::timing_offset_s)
        .def_readonly("cfo_hz", &SyncStatus::cfo_hz)
        .def_readonly("clock_ppm", &SyncStatus::clock_ppm)
        .def_readonly("slots", &SyncStatus::slots)
        .def_readonly("slots_dropped", &SyncStatus::slots_dropped)
        .def_readonly("locks", &SyncStatus::locks)
        .def_readonly("gaps", &SyncStatus::gaps);
    py::class_<SyncLock>(module, "SyncLock")
        .def(py::init<SlotCount, double, double, double>(),
             py::arg("slot"),
             py::arg("time_s"),
             py::arg("cfo_hz") = 0.0,
             py::arg("clock_ppm") = 0.0)
        .def_readonly("slot", &SyncLock::slot)
        .def_readonly("time_s", &SyncLock::time_s)
        .def_readonly("cfo_hz", &SyncLock::cfo_hz)
        .def_readonly("clock_ppm", &SyncLock::clock_ppm);
    BlockClass<slot_sync>(module, "slot_sync")
        .def(py::init([](const Carrier& carrier,
                         const std::vector<User>& users,
                         std::optional<double> sample_rate,
                         int n_rx,
                         const std::string& mode,
                         SlotCount first_slot,
                         double start_time_s,
                         std::optional<double> latency_s,
                         bool low_latency) {
                 return slot_sync::make(carrier,
                                        users,
                                        sample_rate,
                                        n_rx,
                                        { to_sync_mode(mode),
                                          first_slot,
                                          start_time_s,
                                          latency_s,
                                          low_latency });
             }),
             py::arg("carrier"),
             py::arg("users"),
             py::arg("sample_rate") = py::none(),
             py::arg("n_rx") = 1,
             py::arg("mode") = "beacon",
             py::arg("first_slot") = 0,
             py::arg("start_time_s") = 0.0,
             py::arg("latency_s") = 0.0,
             py::arg("low_latency") = false)
        .def("status", &slot_sync::status)
        .def("first_lock", &slot_sync::first_lock)
        .def("start_from", &slot_sync::start_from, py::arg("lock"))
        .def("input_item_of", &slot_sync::input_item_of, py::arg("slot_count"));

    BlockClass<resampler>(module, "resampler")
        .def(py::init(&resampler::make),
             py::arg("carrier"),
             py::arg("rate_in"),
             py::arg("rate_out"));

    BlockClass<burst_tagger>(module, "burst_tagger")
        .def(py::init(&burst_tagger::make),
             py::arg("sample_rate"),
             py::arg("start_time_s"),
             py::arg("bursts") = true,
             py::arg("n_ports") = 1)
        .def("set_start_time", &burst_tagger::set_start_time, py::arg("start_time_s"))
        .def("hold", &burst_tagger::hold)
        .def("start_time", &burst_tagger::start_time)
        .def("set_clock", &burst_tagger::set_clock, py::arg("device_time_s"))
        .def("frames_dropped", &burst_tagger::frames_dropped);

    py::class_<Deadline>(module, "_Deadline")
        .def(py::init<double, std::string, int>())
        .def("cancel", &Deadline::cancel);
}

} // namespace gr::pucch
