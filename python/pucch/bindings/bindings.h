// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/settings.h>
#include <gnuradio/pucch/uci.h>

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::pucch {

//! Keys whose value is None are left out. A mapping, or an object with to_dict(), nests.
Settings to_settings(const py::handle& mapping);
py::dict to_dict(const Settings& settings);
py::object object_of(const Value& value);
//! Such as "Carrier(n_prb=25)".
std::string call_text(const std::string& name, const py::dict& keys);

//! From a sequence or an array of 0 and 1, or text such as "101".
Bits to_bits(const std::string& key, const py::handle& value);
//! Bits would otherwise read back as characters.
py::list to_list(const Bits& bits);

//! Those that have bits.
py::dict fields_of(const Uci& uci);
py::dict fields_of(const UciSize& size);
Uci make_uci(const py::dict& fields);
UciSize make_size(const py::dict& fields);

void bind_config(py::module_& module);
void bind_uci(py::module_& module);
void bind_user(py::module_& module);
void bind_procedure(py::module_& module);
void bind_plan(py::module_& module);
void bind_waveform(py::module_& module);
void bind_receiver(py::module_& module);
void bind_blocks(py::module_& module);
void bind_probes(py::module_& module);
void bind_sync(py::module_& module);
void bind_simulation(py::module_& module);

} // namespace gr::pucch
