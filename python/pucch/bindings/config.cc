// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include <gnuradio/pucch/channel.h>
#include <gnuradio/pucch/resource.h>

namespace gr::pucch {
namespace {


// An immutable value that is made from keywords, and gives them back.
template <class T>
py::class_<T> bind_settings(py::module_& module, const char* name, const char* doc)
{
    const auto as_dict = [](const T& self) { return to_dict(self.settings()); };
    const auto from_dict = [](const py::dict& keys) {
        return T::from_settings(to_settings(keys));
    };
    py::class_<T> type(module, name, doc);
    type.def(py::init([=](const py::kwargs& keys) { return from_dict(keys); }))
        .def("to_dict", as_dict, "The keywords that make this object.")
        .def(
            "replace",
            [=](const T& self, const py::kwargs& changes) {
                const py::dict keys = as_dict(self);
                keys.attr("update")(changes);
                return from_dict(keys);
            },
            "A copy with these keys changed. None gives a key its default.")
        .def(
            "__eq__",
            [](const T& a, const T& b) { return a.settings() == b.settings(); },
            py::is_operator())
        .def("__hash__", [=](const T& self) { return py::hash(py::repr(as_dict(self))); })
        .def("__repr__", [=](const T& self) { return call_text(name, as_dict(self)); })
        .def(py::pickle(
            [](const T& self) { return to_dict(self.settings()); },
            [](const py::dict& keys) { return T::from_settings(to_settings(keys)); }));
    return type;
}

void bind_carrier(py::module_& module)
{
    auto type = bind_settings<Carrier>(
        module,
        "Carrier",
        "What all users of a cell share. Keys: standard, scs_khz, n_prb, cyclic_prefix, "
        "cell_id, center_frequency_hz, half_subcarrier_shift.");
    for (const auto& entry : Carrier().settings()) {
        type.def_property_readonly(
            entry.first.c_str(),
            [key = entry.first](const Carrier& self) { return self.settings().at(key); });
    }
    type.def_property_readonly("half_subcarrier_shift", &Carrier::is_half_shifted)
        .def_property_readonly("n_subcarriers", &Carrier::n_subcarriers)
        .def_property_readonly("symbols_per_slot", &Carrier::symbols_per_slot)
        .def_property_readonly("slots_per_frame", &Carrier::slots_per_frame)
        .def_property_readonly("slot_duration_s", &Carrier::slot_duration_s);
}

void bind_resource(py::module_& module)
{
    auto type = bind_settings<Resource>(
        module, "Resource", "Where and how one user sends. The manual lists the keys.");
    for (const auto& entry : Resource().all_settings()) {
        if (entry.first.find('.') != std::string::npos) {
            continue;
        }
        type.def_property_readonly(entry.first.c_str(),
                                   [key = entry.first](const Resource& self) {
                                       return self.all_settings().at(key);
                                   });
    }
    type.def_property_readonly(
        "variants",
        [](const Resource& self) {
            return to_dict(self.settings()).attr("get")("variants", py::dict());
        },
        "Those that differ from the standard.");
    type.def_property_readonly("sr_resource", [](const Resource& self) {
        return self.sr_resource ? std::optional(*self.sr_resource) : std::nullopt;
    });
}

void bind_channel(py::module_& module)
{
    auto type = bind_settings<Channel>(
        module,
        "Channel",
        "A simulated channel. Keys: profile, delay_spread_ns, doppler_hz, "
        "snr_db, n_rx, timing_offset_s, cfo_hz. Keys of its impairments: antenna_gain_db "
        "and extra_noise_db (a number for each antenna), interferer_db, tone_db, "
        "tone_hz, "
        "impulse_db, impulse_symbol, other_cell_db, other_cell_id, image_db, "
        "phase_noise_hz. Their levels are per element, in dB above the noise.");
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
    type.def_property_readonly(
            "impairments", impairments, "Those of the impairments' keys that are set.")
        .def_readonly("profile", &Channel::profile)
        .def_readonly("delay_spread_ns", &Channel::delay_spread_ns)
        .def_readonly("doppler_hz", &Channel::doppler_hz)
        .def_readonly("snr_db", &Channel::snr_db)
        .def_readonly("n_rx", &Channel::n_rx)
        .def_readonly("timing_offset_s", &Channel::timing_offset_s)
        .def_readonly("cfo_hz", &Channel::cfo_hz)
        .def_property_readonly(
            "taps",
            [](const Channel& self) {
                std::vector<std::pair<double, double>> taps;
                for (const auto& tap : self.taps()) {
                    taps.emplace_back(tap.delay_s, tap.power);
                }
                return taps;
            },
            "The delay in seconds and the power of each tap.");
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
               py::arg("resource"),
               "Raises ValueError unless the resource fits the carrier.");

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
