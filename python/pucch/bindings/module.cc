// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(pucch_python, module)
{
    py::module_::import("gnuradio.gr"); // Registers the blocks' base classes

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
