// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

namespace gr::pucch {

// An immutable value that is made from keywords, and gives them back.
template <class T>
py::class_<T> bind_settings(py::module_& module,
                            const char* name,
                            py::dict (*keys_of)(const Settings&) = &to_dict)
{
    const auto as_dict = [=](const T& self) { return keys_of(self.settings()); };
    const auto from_dict = [](const py::dict& keys) {
        return T::from_settings(to_settings(keys));
    };
    py::class_<T> type(module, name);
    type.def(py::init([=](const py::kwargs& keys) { return from_dict(keys); }))
        .def("to_dict", as_dict)
        .def("replace",
             [=](const T& self, const py::kwargs& changes) {
                 const py::dict keys = as_dict(self);
                 keys.attr("update")(changes);
                 return from_dict(keys);
             })
        .def(
            "__eq__",
            [](const T& a, const T& b) { return a.settings() == b.settings(); },
            py::is_operator())
        .def("__hash__", [=](const T& self) { return py::hash(py::repr(as_dict(self))); })
        .def("__repr__", [=](const T& self) { return call_text(name, as_dict(self)); })
        .def(py::pickle(as_dict, [](const py::dict& keys) {
            return T::from_settings(to_settings(keys));
        }));
    return type;
}

} // namespace gr::pucch
