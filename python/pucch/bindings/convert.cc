// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

namespace gr::pucch {
namespace {

constexpr int max_nesting = 4;

bool is_mapping(const py::handle& value) { return py::hasattr(value, "items"); }

bool is_list_of_mappings(const py::handle& value)
{
    return (py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value)) &&
           std::any_of(value.begin(), value.end(), is_mapping);
}

// The items of a list or an array are written plainly, without quotes or NumPy's types.
std::string text_of(const py::handle& value)
{
    const py::object plain = py::hasattr(value, "tolist") && py::hasattr(value, "__len__")
                                 ? value.attr("tolist")()
                                 : py::reinterpret_borrow<py::object>(value);
    if (!py::isinstance<py::list>(plain) && !py::isinstance<py::tuple>(plain)) {
        return py::str(value);
    }
    std::string items;
    for (const py::handle item : plain) {
        items += ", " + std::string(py::str(item));
    }
    return "[" + items.erase(0, 2) + "]";
}

// Values cross as text, so that one parser serves Python, files and messages.
void flatten(const py::handle& mapping,
             const std::string& prefix,
             int depth,
             Settings& settings)
{
    if (depth > max_nesting) {
        throw py::value_error(prefix + " is nested too deeply");
    }
    for (const auto& item : py::dict(py::reinterpret_borrow<py::object>(mapping))) {
        const std::string key = prefix + std::string(py::str(item.first));
        if (py::hasattr(item.second, "to_dict")) {
            flatten(item.second.attr("to_dict")(), key + ".", depth + 1, settings);
        } else if (is_mapping(item.second)) {

            flatten(item.second, key + ".", depth + 1, settings);
        } else if (is_list_of_mappings(item.second)) {
            flatten(
                py::dict(py::module_::import("builtins").attr("enumerate")(item.second)),
                key + ".",
                depth + 1,
                settings);
        } else if (!item.second.is_none()) {
            settings[key] = text_of(item.second);
        }
    }
}

} // namespace

Settings to_settings(const py::handle& mapping)
{
    Settings settings;
    flatten(mapping, "", 0, settings);
    return settings;
}

// Settings hold a list of numbers as text.
py::object object_of(const Value& value)
{
    const auto* text = std::get_if<std::string>(&value);
    if (text == nullptr || text->rfind('[', 0) != 0) {
        return py::cast(value);
    }
    return py::module_::import("json").attr("loads")(*text);
}

py::dict to_dict(const Settings& settings)
{
    py::dict top;
    for (const auto& [key, value] : settings) {
        py::object dict = top;
        std::size_t start = 0;
        for (auto dot = key.find('.'); dot != std::string::npos;
             dot = key.find('.', start)) {
            dict = dict.attr("setdefault")(key.substr(start, dot - start), py::dict());
            start = dot + 1;
        }
        dict[py::str(key.substr(start))] = object_of(value);
    }
    return top;
}

std::string call_text(const std::string& name, const py::dict& keys)
{
    py::list arguments;
    for (const auto& [key, value] : keys) {
        arguments.append(py::str("{}={!r}").format(key, value));
    }
    return name + "(" + py::str(", ").attr("join")(arguments).cast<std::string>() + ")";
}

Bits to_bits(const std::string& key, const py::handle& value)
{
    const auto refuse = [&] {
        throw py::value_error(key + " = " + std::string(py::repr(value)).substr(0, 80) +
                              " is not allowed: expected a list of bits, each 0 or 1");
    };
    if (!py::isinstance<py::iterable>(value) || is_mapping(value)) {
        refuse();
    }
    const bool is_text = py::isinstance<py::str>(value);
    const py::object zero = is_text ? py::cast("0") : py::cast(0);
    const py::object one = is_text ? py::cast("1") : py::cast(1);
    Bits bits;
    for (const py::handle bit : value) {
        if ((!is_text && py::hasattr(bit, "__len__")) ||
            !(bit.equal(zero) || bit.equal(one)) ||
            bits.size() > 10 * std::size_t{ max_uci_bits }) {
            refuse();
        }
        bits.push_back(bit.equal(one) ? 1 : 0);
    }
    return bits;
}

py::list to_list(const Bits& bits)
{
    py::list list;
    for (const int bit : bits) {
        list.append(bit);
    }
    return list;
}

} // namespace gr::pucch
