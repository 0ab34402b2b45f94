// SPDX-License-Identifier: GPL-3.0-or-later
// The docstrings are in pucch_python.pyi, where editors find them too.
#include "bindings.h"

#include <cstring>

namespace {

// Python cannot assign to a built-in function's __doc__. pybind11 owns that text, and
// releases it with free().
void set_doc(const py::function& function, const std::string& text)
{
    const py::handle built_in = function.cpp_function();
    if (!built_in) {
        throw py::type_error("expected a function of this module");
    }
    PyMethodDef* method = reinterpret_cast<PyCFunctionObject*>(built_in.ptr())->m_ml;
    std::free(const_cast<char*>(std::exchange(method->ml_doc, strdup(text.c_str()))));
}

} // namespace

PYBIND11_MODULE(pucch_python, module)
{
    py::module_::import("gnuradio.gr"); // Registers the blocks' base classes

    module.def("_set_doc", &set_doc);
    gr::pucch::bind_config(module);
    gr::pucch::bind_uci(module);
    gr::pucch::bind_procedure(module);
    gr::pucch::bind_user(module);
    gr::pucch::bind_plan(module);
    gr::pucch::bind_waveform(module);
    gr::pucch::bind_receiver(module);
    gr::pucch::bind_blocks(module);
    gr::pucch::bind_probes(module);
    gr::pucch::bind_sync(module);
    gr::pucch::bind_simulation(module);
}
