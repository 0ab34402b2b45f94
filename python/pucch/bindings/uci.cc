// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"


namespace gr::pucch {

py::dict fields_of(const Uci& uci)
{
    py::dict fields;
    for (const auto& field : uci_fields) {
        if (!(uci.*field.bits).empty()) {
            fields[field.name] = to_list(uci.*field.bits);
        }
    }
    return fields;
}

py::dict fields_of(const UciSize& size)
{
    py::dict fields;
    for (const auto& field : uci_fields) {
        if (size.*field.count != 0) {
            fields[field.name] = size.*field.count;
        }
    }
    return fields;
}

UciSize make_size(const py::dict& fields)
{
    return UciSize::from_settings(to_settings(fields));
}

Uci make_uci(const py::dict& fields)
{
    make_size(py::dict().attr("fromkeys")(fields, 0)); // Refuses unknown keys
    Uci uci;
    for (const auto& field : uci_fields) {
        if (fields.contains(field.name) && !fields[field.name].is_none()) {
            uci.*field.bits = to_bits(field.name, fields[field.name]);
        }
    }
    validate(uci);
    return uci;
}

namespace {

template <class T>
py::class_<T>
bind_fields(py::module_& module, const char* name, T (*make)(const py::dict&))
{
    const auto as_dict = [](const T& self) { return fields_of(self); };
    py::class_<T> type(module, name);
    type.def(py::init([make](const py::kwargs& fields) { return make(fields); }))
        .def("to_dict", as_dict)
        .def("__eq__", &T::operator==, py::is_operator())
        .def("__hash__", [=](const T& self) { return py::hash(py::repr(as_dict(self))); })
        .def("__repr__", [=](const T& self) { return call_text(name, as_dict(self)); })
        .def(py::pickle([](const T& self) { return fields_of(self); },
                        [make](const py::dict& fields) { return make(fields); }));
    return type;
}

} // namespace

void bind_uci(py::module_& module)
{
    auto size = bind_fields<UciSize>(module, "UciSize", &make_size);
    auto uci = bind_fields<Uci>(module, "Uci", &make_uci);
    for (const auto& field : uci_fields) {
        size.def_readonly(field.name, field.count);
        uci.def_property_readonly(
            field.name, [field](const Uci& self) { return to_list(self.*field.bits); });
    }
    size.def_property_readonly("total", &UciSize::total);
    uci.def_property_readonly("size", &Uci::size)
        .def_property_readonly("bits",
                               [](const Uci& self) { return to_list(self.bits()); });
}

} // namespace gr::pucch
