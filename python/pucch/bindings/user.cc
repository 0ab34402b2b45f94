// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include <gnuradio/pucch/user.h>

namespace gr::pucch {
namespace {

// Each field of `uci` is a count of random bits, or the bits themselves.
User make_user(const std::string& name,
               const std::optional<Resource>& resource,
               const py::object& uci,
               double power_db,
               double activity,
               bool unlisted,
               const std::optional<PucchConfig>& config)
{
    if (config ? resource || !uci.is_none() : !resource || uci.is_none()) {
        throw py::type_error("a User takes either a resource and uci, or a config");
    }
    if (config) {
        User phone{
            name,     {},       {},       {},
            power_db, activity, unlisted, std::make_shared<PucchConfig>(*config)
        };
        validate(phone);
        return phone;
    }
    const py::dict fields = py::hasattr(uci, "to_dict") ? uci.attr("to_dict")() : uci;
    const py::dict counts;
    const py::dict fixed;
    for (const auto& [key, value] : fields) {
        const bool has_bits = py::hasattr(value, "__len__");
        counts[key] = has_bits ? py::cast(py::len(value))
                               : py::reinterpret_borrow<py::object>(value);
        if (has_bits) {
            fixed[key] = value;
        }
    }
    User user{ name,     *resource, make_size(counts), make_uci(fixed),
               power_db, activity,  unlisted };
    validate(user);
    return user;
}

py::dict traffic_of(const User& user)
{
    py::dict fields = fields_of(user.size);
    fields.attr("update")(fields_of(user.fixed));
    return fields;
}

} // namespace

void bind_user(py::module_& module)
{
    const auto arguments = [](const User& user) {
        py::dict keys(py::arg("name") = user.name);
        if (user.config) {
            keys["config"] = *user.config;
        } else {
            keys["resource"] = user.resource;
            keys["uci"] = traffic_of(user);
        }
        keys["power_db"] = user.power_db;
        keys["activity"] = user.activity;
        if (user.unlisted) {
            keys["unlisted"] = true;
        }
        return keys;
    };
    py::class_<User>(module, "User")
        .def(py::init(&make_user),
             py::arg("name"),
             py::arg("resource") = py::none(),
             py::arg("uci") = py::none(),
             py::arg("power_db") = 0.0,
             py::arg("activity") = 1.0,
             py::arg("unlisted") = false,
             py::arg("config") = py::none())
        .def_readonly("name", &User::name)
        .def_property_readonly("resource",
                               [](const User& self) {
                                   return self.config ? std::nullopt
                                                      : std::optional(self.resource);
                               })
        .def_property_readonly("config",
                               [](const User& self) {
                                   return self.config ? std::optional(*self.config)
                                                      : std::nullopt;
                               })
        .def_readonly("size", &User::size)
        .def_readonly("power_db", &User::power_db)
        .def_readonly("activity", &User::activity)
        .def_readonly("unlisted", &User::unlisted)
        .def_property_readonly("uci", &traffic_of)
        .def("replace",
             [=](const User& self, const py::kwargs& changes) {
                 const py::dict keys = arguments(self);
                 keys.attr("update")(changes);
                 return py::type::of<User>()(**keys);
             })
        .def("__repr__",
             [=](const User& self) { return call_text("User", arguments(self)); })
        .def(py::pickle([=](const User& self) { return arguments(self); },
                        [](const py::dict& keys) {
                            return py::type::of<User>()(**keys).cast<User>();
                        }));

    module.def("check_user",
               py::overload_cast<const Carrier&, const User&>(&validate),
               py::arg("carrier"),
               py::arg("user"));
    module.def("check_users",
               py::overload_cast<const Carrier&, const std::vector<User>&>(&validate),
               py::arg("carrier"),
               py::arg("users"));
    module.def("listed_users", &listed_users, py::arg("users"));
    module.def("fixed_users", &fixed_users, py::arg("carrier"), py::arg("users"));
    module.def("n_ports", &n_ports, py::arg("carrier"), py::arg("users"));
    module.def("departures", &departures, py::arg("carrier"), py::arg("users"));
    module.def("test_traffic",
               &test_traffic,
               py::arg("carrier"),
               py::arg("users"),
               py::arg("slot"),
               py::arg("seed") = 0);
    module.def("test_uci",
               &test_uci,
               py::arg("user"),
               py::arg("index"),
               py::arg("slot"),
               py::arg("seed") = 0);
}

} // namespace gr::pucch
