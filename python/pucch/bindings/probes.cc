// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "block_classes.h"
#include <gnuradio/pucch/equalizer.h>
#include <gnuradio/pucch/slot_probe.h>

namespace gr::pucch {

void bind_probes(py::module_& module)
{
    SyncBlockClass<slot_probe>(module, "slot_probe")
        .def(py::init(&slot_probe::make),
             py::arg("carrier"),
             py::arg("n_rx") = 1,
             py::arg("n_slots") = 1)
        .def("take", [](slot_probe& self) {
            const py::ssize_t length = self.carrier().symbols_per_slot();
            const py::ssize_t width = self.carrier().n_subcarriers();
            py::list slots;
            for (const auto& [count, grids] : self.take()) {
                const py::ssize_t n_rx =
                    static_cast<py::ssize_t>(grids.size()) / (length * width);
                slots.append(py::make_tuple(
                    count, ComplexArray({ n_rx, length, width }, grids.data())));
            }
            return slots;
        });
    SyncBlockClass<equalizer>(module, "equalizer")
        .def(py::init(&equalizer::make),
             py::arg("carrier"),
             py::arg("user"),
             py::arg("n_rx") = 1,
             py::arg("n_points") = 200,
             py::arg("interval_s") = 0.1)
        .def("set_user", &equalizer::set_user, py::arg("user"), WithoutGil());
}

} // namespace gr::pucch
