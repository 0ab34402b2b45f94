// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings_class.h"
#include <gnuradio/pucch/channel.h>
#include <gnuradio/pucch/resource.h>

namespace gr::pucch {
namespace {


void bind_carrier(py::module_& module)
{
    auto type = bind_settings<Carrier>(module, "Carrier");
    for (const auto& entry : Carrier().settings()) {
        type.def_property_readonly(
            entry.first.c_str(),
            [key = entry.first](const Carrier& self) { return self.settings().at(key); });
    }
    type.def_property_readonly("half_subcarrier_shift", &Carrier::is_half_shifted)
        .def_readonly("offset_to_carrier", &Carrier::offset_to_carrier)
        .def_readonly("bwp_start_prb", &Carrier::bwp_start_prb)
        .def_property_readonly("bwp_n_prb",
                               [](const Carrier& self) {
                                   return self.bwp_n_prb.value_or(self.n_prb -
                                                                  self.bwp_start_prb);
                               })
        .def_property_readonly("tdd",
                               [](const Carrier& self) -> py::object {
                                   return to_dict(self.settings()).attr("get")("tdd");
                               })
        .def(
            "uplink_symbols",
            [](const Carrier& self, SlotCount slot) {
                std::vector<int> symbols;
                for (int l = 0; l < self.symbols_per_slot(); ++l) {
                    if ((self.uplink_symbols(slot) >> l & 1U) != 0) {
                        symbols.push_back(l);
                    }
                }
                return symbols;
            },
            py::arg("slot"))
        .def_property_readonly("n_subcarriers", &Carrier::n_subcarriers)
        .def_property_readonly("symbols_per_slot", &Carrier::symbols_per_slot)
        .def_property_readonly("slots_per_frame", &Carrier::slots_per_frame)
        .def_property_readonly("slot_duration_s", &Carrier::slot_duration_s);
}

void bind_resource(py::module_& module)
{
    auto type = bind_settings<Resource>(module, "Resource");
    for (const auto& entry : Resource().all_settings()) {
        if (entry.first.find('.') != std::string::npos) {
            continue;
        }
        type.def_property_readonly(entry.first.c_str(),
                                   [key = entry.first](const Resource& self) {
                                       const auto value = self.all_settings().at(key);
                                       return value ? object_of(*value) : py::none();
                                   });
    }
    type.def_property_readonly("n_ports", &Resource::n_ports);
    type.def_property_readonly("slot_count", &Resource::slot_count);
    type.def_property_readonly("variants", [](const Resource& self) {
        return to_dict(self.settings()).attr("get")("variants", py::dict());
    });
    type.def_property_readonly("sr_resource", [](const Resource& self) {
        return self.sr_resource ? std::optional(*self.sr_resource) : std::nullopt;
    });
}

void bind_channel(py::module_& module)
{
    auto type = bind_settings<Channel>(module, "Channel");
    const auto impairments = [](const Channel& self) {
        return to_dict(self.impairments.settings());
    };
    for (const char* key : { "antenna_gain_db",
                             "extra_noise_db",
                             "interferer_db",
                             "tone_db",
                             "tone_hz",
                             "impulse_db",
                             "impulse_symbol",
                             "other_cell_db",
                             "other_cell_id",
                             "image_db",
                             "phase_noise_hz" }) {
        type.def_property_readonly(key, [=](const Channel& self) -> py::object {
            return impairments(self).attr("get")(key);
        });
    }
    type.def_property_readonly("impairments", impairments)
        .def_readonly("profile", &Channel::profile)
        .def_readonly("delay_spread_ns", &Channel::delay_spread_ns)
        .def_readonly("doppler_hz", &Channel::doppler_hz)
        .def_readonly("snr_db", &Channel::snr_db)
        .def_readonly("n_rx", &Channel::n_rx)
        .def_readonly("timing_offset_s", &Channel::timing_offset_s)
        .def_readonly("cfo_hz", &Channel::cfo_hz)
        .def_property_readonly("taps", [](const Channel& self) {
            std::vector<std::pair<double, double>> taps;
            for (const auto& tap : self.taps()) {
                taps.emplace_back(tap.delay_s, tap.power);
            }
            return taps;
        });
}

} // namespace

void bind_config(py::module_& module)
{
    bind_carrier(module);
    bind_resource(module);
    bind_channel(module);
    module.def("check_resource",
               py::overload_cast<const Carrier&, const Resource&>(&validate),
               py::arg("carrier"),
               py::arg("resource"));

    module.def("repetition_slots",
               &repetition_slots,
               py::arg("carrier"),
               py::arg("resource"),
               py::arg("first_slot"));
    module.def(
        "first_occasion", &first_occasion, py::arg("carrier"), py::arg("resource"));

    // For the scenario reader, so that all configuration is read by the same rules.
    module.def("check_keys", &check_keys);
    module.def("to_integer", [](const std::string& key, const py::object& value) {
        return to_integer(key, std::string(py::str(value)));
    });
    module.def("check_impairments",
               [](const Carrier& carrier, const Channel& channel, double sample_rate) {
                   validate(carrier, channel.impairments, sample_rate);
               });
    module.def("to_flag", [](const std::string& key, const py::object& value) {
        return to_flag(key, std::string(py::str(value)));
    });
    module.def("to_real", [](const std::string& key, const py::object& value) {
        return to_real(key, std::string(py::str(value)));
    });
}

} // namespace gr::pucch
