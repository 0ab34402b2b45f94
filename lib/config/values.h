// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Conversions between a setting's Value and the typed field that holds it.

#include "config/require.h"
#include <gnuradio/pucch/settings.h>

#include <optional>
#include <vector>

namespace gr::pucch {

//! Specialised for each enum, with `list`: its names in the order of its values.
template <class Enum>
struct Names;

std::string to_text(const Value& value);
std::string lower_case(std::string text);

//! Refuses `key`, and suggests the nearest of `known`.
[[noreturn]] void refuse_unknown_key(std::string_view object,
                                     const std::string& key,
                                     const std::vector<std::string>& known);

void parse(std::string_view key, const Value& value, bool& field);
void parse(std::string_view key, const Value& value, int& field);
void parse(std::string_view key, const Value& value, std::int64_t& field);
void parse(std::string_view key, const Value& value, double& field);
void parse(std::string_view key, const Value& value, std::string& field);
//! A list in brackets, such as "[0, -10]", or one number alone.
void parse(std::string_view key, const Value& value, std::vector<double>& field);

void parse(std::string_view key, const Value& value, std::vector<int>& field);

template <class Enum, class = std::enable_if_t<std::is_enum_v<Enum>>>
void parse(std::string_view key, const Value& value, Enum& field)
{
    const auto& names = Names<Enum>::list;
    const std::string given = lower_case(to_text(value));
    const auto found = std::find_if(
        names.begin(), names.end(), [&](auto name) { return lower_case(name) == given; });
    if (found == names.end()) {
        refuse(key, to_text(value), fmt::format("one of {}", fmt::join(names, ", ")));
    }
    field = static_cast<Enum>(found - names.begin());
}

template <class T>
void parse(std::string_view key, const Value& value, std::optional<T>& field)
{
    parse(key, value, field.emplace());
}

template <class Enum>
std::string name_of(Enum value)
{
    return Names<Enum>::list.at(static_cast<std::size_t>(value));
}

template <class T>
std::optional<Value> to_value(const T& field)
{
    if constexpr (std::is_enum_v<T>) {
        return name_of(field);
    } else if constexpr (std::is_same_v<T, int>) {
        return std::int64_t{ field };
    } else {
        return field;
    }
}

//! None for an empty list.
std::optional<Value> to_value(const std::vector<double>& field);
std::optional<Value> to_value(const std::vector<int>& field);

template <class T>
std::optional<Value> to_value(const std::optional<T>& field)
{
    return field ? to_value(*field) : std::nullopt;
}

/*!
 * Fills an object from settings. `each_key(visit)` calls `visit(key, field)` for all its
 * fields; `nested` names the keys that the caller has already taken out.
 */
template <class EachKey>
void read_settings(std::string_view object,
                   const Settings& settings,
                   const EachKey& each_key,
                   std::vector<std::string> nested = {})
{
    std::vector<std::string> known;
    each_key([&](const char* key, auto& field) {
        known.emplace_back(key);
        if (const auto found = settings.find(key); found != settings.end()) {
            parse(key, found->second, field);
        }
    });
    for (const auto& [key, value] : settings) {
        if (std::find(nested.begin(), nested.end(), key) != nested.end()) {
            refuse(key, to_text(value), "a mapping of keys to values");
        }
        if (std::find(known.begin(), known.end(), key) == known.end()) {
            known.insert(known.end(), nested.begin(), nested.end());
            refuse_unknown_key(object, key, known);
        }
    }
}

//! The inverse, without the keys that have their defaults. `each_key(object, visit)`
//! lists them.
template <class T, class EachKey>
Settings changed_settings(const T& object, const EachKey& each_key)
{
    const T defaults{};
    Settings changed;
    each_key(object, [&](const char* key, const auto& field) {
        if (const auto value = to_value(field)) {
            changed[key] = *value;
        }
    });
    each_key(defaults, [&](const char* key, const auto& field) {
        if (changed.count(key) != 0 && changed.at(key) == to_value(field)) {
            changed.erase(key);
        }
    });
    return changed;
}

//! Adds `nested` under "`name`.".
void add_nested(Settings& settings, const std::string& name, const Settings& nested);

//! Removes the settings under "`name`." and returns them without that prefix.
Settings take_nested(Settings& settings, const std::string& name);

} // namespace gr::pucch
