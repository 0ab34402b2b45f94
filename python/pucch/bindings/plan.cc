// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include <gnuradio/pucch/lte_channels.h>
#include <gnuradio/pucch/nr_resources.h>
#include <gnuradio/pucch/plan.h>

namespace gr::pucch {
namespace {

void bind_resource_rules(py::module_& module)
{
    module.def("common_resource",
               &common_resource,
               py::arg("carrier"),
               py::arg("pucch_resource_common"),
               py::arg("r_pucch"));
    module.def("minimum_prb", &minimum_prb, py::arg("resource"), py::arg("size"));

    py::class_<LteChannel>(module, "LteChannel")
        .def_readonly("block", &LteChannel::block)
        .def_readonly("prb", &LteChannel::prb)
        .def_readonly("index", &LteChannel::index)
        .def_readonly("cyclic_shift", &LteChannel::cyclic_shift)
        .def_readonly("data_cover", &LteChannel::data_cover)
        .def_readonly("walsh_code", &LteChannel::walsh_code)
        .def_readonly("dmrs_cover", &LteChannel::dmrs_cover);
    module.def("lte_channel",
               &lte_channel,
               py::arg("carrier"),
               py::arg("resource"),
               py::arg("half"));
}

} // namespace

void bind_plan(py::module_& module)
{
    py::class_<PlanSymbol>(module, "PlanSymbol")
        .def_readonly("symbol", &PlanSymbol::symbol)
        .def_readonly("hop", &PlanSymbol::hop)
        .def_readonly("port", &PlanSymbol::port)
        .def_readonly("start_prb", &PlanSymbol::start_prb)
        .def_readonly("n_prb", &PlanSymbol::n_prb)
        .def_property_readonly(
            "kind", [](const PlanSymbol& self) { return to_string(self.kind); })
        .def_readonly("group", &PlanSymbol::group)
        .def_readonly("number", &PlanSymbol::number)
        .def_readonly("cyclic_shift", &PlanSymbol::cyclic_shift)
        .def_readonly("cover_index", &PlanSymbol::cover_index)
        .def_readonly("cover", &PlanSymbol::cover)
        .def_readonly("block_cover", &PlanSymbol::block_cover)
        .def_readonly("sequence", &PlanSymbol::sequence);

    py::class_<Plan>(module, "Plan")
        .def_readonly("symbols", &Plan::symbols)
        .def_readonly("n_ports", &Plan::n_ports)
        .def("__len__", [](const Plan& self) { return self.symbols.size(); })
        .def("__getitem__",
             [](const Plan& self, const py::object& index) -> py::object {
                 return py::cast(self.symbols)[index];
             })
        .def("__repr__", py::overload_cast<const Plan&>(&to_string));

    module.def("plan",
               &plan,
               py::arg("carrier"),
               py::arg("resource"),
               py::arg("slot"),
               py::arg("uci") = py::none());
    bind_resource_rules(module);
}

} // namespace gr::pucch
