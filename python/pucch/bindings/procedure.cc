// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_class.h"
#include <gnuradio/pucch/procedure.h>

#include <pybind11/numpy.h>

namespace gr::pucch {
namespace {

// Settings have numbered entries for lists, and text for ids.
py::object plain_value(const std::string& key, const py::handle& value)
{
    if (key == "csi_part1" && py::isinstance<py::list>(value) && py::len(value) == 1) {
        return py::reinterpret_borrow<py::list>(value)[0];
    }
    if (!py::isinstance<py::dict>(value)) {
        return py::reinterpret_borrow<py::object>(value);
    }
    const bool is_numbered =
        key == "resources" || key == "resource_sets" || key == "sr" || key == "csi";
    std::map<int, py::object> numbered;
    const py::dict named;
    for (const auto& [name, inner] : py::reinterpret_borrow<py::dict>(value)) {
        if (is_numbered) {
            numbered[std::stoi(py::str(name))] = plain_value("", inner);
        } else {
            named[name] = plain_value(py::str(name), inner);
        }
    }
    const py::object mapping = is_numbered ? py::cast(numbered) : py::object(named);
    return is_numbered && key != "resources" ? py::list(mapping.attr("values")())
                                             : mapping;
}

py::dict config_keys(const Settings& settings)
{
    return plain_value("", to_dict(settings));
}

void bind_pucch_config(py::module_& module)
{
    bind_settings<PucchConfig>(module, "PucchConfig", &config_keys)
        .def_readonly("rnti", &PucchConfig::rnti)
        .def_readonly("resources", &PucchConfig::resources)
        .def_readonly("frame_is_known", &PucchConfig::frame_is_known);
    bind_settings<Dci>(module, "Dci")
        .def_readonly("sub_slot", &Dci::sub_slot)
        .def_readonly("secondary", &Dci::secondary)
        .def_readonly("first_cces", &Dci::first_cces)
        .def_readonly("pri", &Dci::pri)
        .def_readonly("first_cce", &Dci::first_cce)
        .def_readonly("n_cce", &Dci::n_cce)
        .def_readonly("common", &Dci::common)
        .def_readonly("subframe_index", &Dci::subframe_index)
        .def_readonly("n_pdsch", &Dci::n_pdsch);
}

// A report is its bits, or a Uci with both parts.
Pending make_pending(const py::object& harq_ack,
                     const std::optional<Dci>& dci,
                     const py::object& sr,
                     const py::iterable& csi,
                     int sr_symbol)
{
    Pending pending{ to_bits("harq_ack", harq_ack),
                     dci.value_or(Dci()),
                     to_bits("sr", sr),
                     sr_symbol,
                     {} };
    for (const py::handle report : csi) {
        pending.csi.push_back(
            py::isinstance<Uci>(report)
                ? report.cast<Uci>()
                : Uci{ {}, {}, to_bits("a report of csi", report), {} });
    }
    return pending;
}

py::array_t<gr_complex> modulate_all(const Carrier& carrier,
                                     const std::vector<Pucch>& pucchs,
                                     SlotCount slot,
                                     int port)
{
    const Grid grid = modulate(carrier, pucchs, slot, port);
    return py::array_t<gr_complex>(
        { carrier.symbols_per_slot(), carrier.n_subcarriers() }, grid.data());
}

} // namespace

void bind_procedure(py::module_& module)
{
    bind_pucch_config(module);
    py::class_<Pending>(module, "Pending")
        .def(py::init(&make_pending),
             py::arg("harq_ack") = py::tuple(),
             py::arg("dci") = py::none(),
             py::arg("sr") = py::tuple(),
             py::arg("csi") = py::tuple(),
             py::arg("sr_symbol") = 0)
        .def_property_readonly("harq_ack",
                               [](const Pending& self) { return to_list(self.harq_ack); })
        .def_property_readonly("sr", [](const Pending& self) { return to_list(self.sr); })
        .def_readonly("dci", &Pending::dci)
        .def_readonly("csi", &Pending::csi)
        .def_readonly("sr_symbol", &Pending::sr_symbol)
        .def("__repr__", [](const Pending& self) {
            return py::str(
                       "Pending(harq_ack={}, dci={!r}, sr={}, csi={!r}, sr_symbol={})")
                .format(to_list(self.harq_ack),
                        self.dci,
                        to_list(self.sr),
                        self.csi,
                        self.sr_symbol);
        });
    py::class_<Pucch>(module, "Pucch")
        .def_readonly("resource", &Pucch::resource)
        .def_readonly("uci", &Pucch::uci)
        .def_readonly("id", &Pucch::id)
        .def_readonly("r_pucch", &Pucch::r_pucch)
        .def_readonly("reports", &Pucch::reports)
        .def_property_readonly("coded_uci", &Pucch::coded_uci)
        .def("__repr__", [](const Pucch& self) {
            return py::str("Pucch(id={}, r_pucch={}, resource={!r}, uci={!r})")
                .format(self.id, self.r_pucch, self.resource, self.uci);
        });
    module.def("select_pucchs",
               &select_pucchs,
               py::arg("carrier"),
               py::arg("config"),
               py::arg("slot"),
               py::arg("pending"));
    module.def("modulate_pucchs",
               &modulate_all,
               py::arg("carrier"),
               py::arg("pucchs"),
               py::arg("slot"),
               py::arg("port") = 0);
    module.def("signal_id", &signal_id, py::arg("carrier"), py::arg("pucch"));
}

} // namespace gr::pucch
