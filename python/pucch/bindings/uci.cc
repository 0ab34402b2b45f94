// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include <gnuradio/pucch/user.h>

namespace gr::pucch {
namespace {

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

template <class T>
py::class_<T> bind_fields(py::module_& module,
                          const char* name,
                          const char* doc,
                          T (*make)(const py::dict&))
{
    const auto as_dict = [](const T& self) { return fields_of(self); };
    py::class_<T> type(module, name, doc);
    type.def(py::init([make](const py::kwargs& fields) { return make(fields); }))
        .def("to_dict", as_dict, "The fields that have bits.")
        .def("__eq__", &T::operator==, py::is_operator())
        .def("__hash__", [=](const T& self) { return py::hash(py::repr(as_dict(self))); })
        .def("__repr__", [=](const T& self) { return call_text(name, as_dict(self)); })
        .def(py::pickle([](const T& self) { return fields_of(self); },
                        [make](const py::dict& fields) { return make(fields); }));
    return type;
}

// Each field of `uci` is a count of random bits, or the bits themselves.
User make_user(const std::string& name,
               const Resource& resource,
               const py::object& uci,
               double power_db,
               double activity,
               bool unlisted)
{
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
    User user{ name,     resource, make_size(counts), make_uci(fixed),
               power_db, activity, unlisted };
    validate(user);
    return user;
}

py::dict traffic_of(const User& user)
{
    py::dict fields = fields_of(user.size);
    fields.attr("update")(fields_of(user.fixed));
    return fields;
}

void bind_user(py::module_& module)
{
    const auto arguments = [](const User& user) {
        py::dict keys(py::arg("name") = user.name,
                      py::arg("resource") = user.resource,
                      py::arg("uci") = traffic_of(user),
                      py::arg("power_db") = user.power_db,
                      py::arg("activity") = user.activity);
        if (user.unlisted) {
            keys["unlisted"] = true;
        }
        return keys;
    };
    py::class_<User>(
        module,
        "User",
        "One user of a carrier. Each field of `uci` is a count of random bits, "
        "or the bits themselves. Transmitters send an `unlisted` user, but receivers, "
        "counters and reports leave it out.")
        .def(py::init(&make_user),
             py::arg("name"),
             py::arg("resource"),
             py::arg("uci"),
             py::arg("power_db") = 0.0,
             py::arg("activity") = 1.0,
             py::arg("unlisted") = false)
        .def_readonly("name", &User::name)
        .def_readonly("resource", &User::resource)
        .def_readonly("size", &User::size)
        .def_readonly("power_db", &User::power_db)
        .def_readonly("activity", &User::activity)
        .def_readonly("unlisted", &User::unlisted)
        .def_property_readonly("uci", &traffic_of)
        .def(
            "replace",
            [=](const User& self, const py::kwargs& changes) {
                const py::dict keys = arguments(self);
                keys.attr("update")(changes);
                return py::type::of<User>()(**keys);
            },
            "A copy with these arguments changed.")
        .def("__repr__",
             [=](const User& self) { return call_text("User", arguments(self)); })
        .def(py::pickle([=](const User& self) { return arguments(self); },
                        [](const py::dict& keys) {
                            return py::type::of<User>()(**keys).cast<User>();
                        }));

    module.def("check_user",
               py::overload_cast<const Carrier&, const User&>(&validate),
               py::arg("carrier"),
               py::arg("user"),
               "Raises ValueError unless the user can send its UCI on the carrier.");
    module.def("check_users",
               py::overload_cast<const Carrier&, const std::vector<User>&>(&validate),
               py::arg("carrier"),
               py::arg("users"),
               "check_user() on each, and that their names differ.");
    module.def("listed_users",
               &listed_users,
               py::arg("users"),
               "Those whom a receiver is told of, in their order.");
    module.def("test_uci",
               &test_uci,
               py::arg("user"),
               py::arg("index"),
               py::arg("slot"),
               py::arg("seed") = 0,
               "What uci_source offers the user at place `index` in this slot.");
}

} // namespace

void bind_uci(py::module_& module)
{
    auto size = bind_fields<UciSize>(
        module, "UciSize", "Bit counts: harq_ack, sr, csi_part1, csi_part2.", &make_size);
    auto uci =
        bind_fields<Uci>(module,
                         "Uci",
                         "Lists of bits: harq_ack (1 = ACK), sr, csi_part1, csi_part2.",
                         &make_uci);
    for (const auto& field : uci_fields) {
        size.def_readonly(field.name, field.count);
        uci.def_property_readonly(
            field.name, [field](const Uci& self) { return to_list(self.*field.bits); });
    }
    size.def_property_readonly("total", &UciSize::total);
    uci.def_property_readonly("size", &Uci::size)
        .def_property_readonly("bits",
                               [](const Uci& self) { return to_list(self.bits()); });
    bind_user(module);
}

} // namespace gr::pucch
