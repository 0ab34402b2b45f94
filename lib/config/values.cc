// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"

#include <boost/algorithm/string.hpp>

#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <numeric>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace gr::pucch {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({ replace, row[j] + 1, row[j - 1] + 1 });
        }
    }
    return row.back();
}

#ifdef __cpp_lib_to_chars
// Decimal, or hexadecimal after "0x". Unlike strtod, from_chars ignores the locale.
std::optional<double> to_number(const Value& value)
{
    const std::string text = lower_case(to_text(value));
    const char* first = text.data();
    const char* last = first + text.size();
    auto format = std::chars_format::general;
    if (boost::starts_with(text, "0x")) {
        first += 2;
        format = std::chars_format::hex;
    } else if (boost::starts_with(text, "+")) {
        ++first;
    }
    double number = 0;
    const auto [end, error] = std::from_chars(first, last, number, format);
    if (error != std::errc() || end != last || !std::isfinite(number)) {
        return std::nullopt;
    }
    return number;
}
#else
// libc++ has no from_chars for doubles before version 20.
std::optional<double> to_number(const Value& value)
{
    static const locale_t c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
    const std::string text = to_text(value);
    char* end = nullptr;
    const double number = strtod_l(text.c_str(), &end, c_locale);
    if (text.empty() || end != text.c_str() + text.size() || !std::isfinite(number)) {
        return std::nullopt;
    }
    return number;
}
#endif

double to_whole_number(std::string_view key, const Value& value, double limit)
{
    const auto number = to_number(value);
    if (!number || *number != std::floor(*number)) {
        refuse(key, to_text(value), "a whole number");
    }
    if (std::abs(*number) > limit) {
        refuse(key, to_text(value), "a far smaller number");
    }
    return *number;
}

} // namespace

std::string to_text(const Value& value)
{
    return boost::trim_copy(
        std::visit([](const auto& held) { return fmt::format("{}", held); }, value));
}

std::string lower_case(std::string text)
{
    boost::to_lower(text, std::locale::classic());
    return text;
}

void refuse_unknown_key(std::string_view object,
                        const std::string& key,
                        const std::vector<std::string>& known)
{
    // More than this many are too much to read in one line.
    constexpr std::size_t most_listed = 20;
    constexpr int n_nearest = 5;
    std::vector<std::pair<std::size_t, std::string>> ranked;
    ranked.reserve(known.size());
    for (const auto& candidate : known) {
        ranked.emplace_back(edit_distance(lower_case(key), candidate), candidate);
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
        return a.first < b.first;
    });
    const bool has_guess = !ranked.empty() && ranked.front().first <= key.size() / 2;
    std::string message = fmt::format("unknown {} key '{}'", object, key);
    if (has_guess) {
        message += fmt::format(" (did you mean '{}'?)", ranked.front().second);
    }
    if (known.size() <= most_listed) {
        throw std::invalid_argument(
            fmt::format("{}: expected one of {}", message, fmt::join(known, ", ")));
    }
    for (int i = 0; i < n_nearest && !has_guess; ++i) {
        message += (i == 0 ? ". The nearest are " : ", ") + ranked[i].second;
    }
    throw std::invalid_argument(message +
                                ". The manual's page on configuration has all the keys");
}

void parse(std::string_view key, const Value& value, bool& field)
{
    const std::string text = lower_case(to_text(value));
    field = text == "true" || text == "yes" || text == "on" || text == "1";
    if (!field && text != "false" && text != "no" && text != "off" && text != "0") {
        refuse(key, to_text(value), "true or false");
    }
}

void parse(std::string_view key, const Value& value, int& field)
{
    field =
        static_cast<int>(to_whole_number(key, value, std::numeric_limits<int>::max()));
}

void parse(std::string_view key, const Value& value, std::int64_t& field)
{
    constexpr double exact_in_double = 0x1p53;
    field = static_cast<std::int64_t>(to_whole_number(key, value, exact_in_double));
}

void parse(std::string_view key, const Value& value, double& field)
{
    const auto number = to_number(value);
    if (!number) {
        refuse(key, to_text(value), "a finite number, with a point for decimals");
    }
    field = *number;
}

void parse(std::string_view /*key*/, const Value& value, std::string& field)
{
    field = to_text(value);
}

void parse(std::string_view key, const Value& value, std::vector<double>& field)
{
    const std::string text = to_text(value);
    std::vector<std::string> items = { text };
    if (boost::starts_with(text, "[") && boost::ends_with(text, "]")) {
        const std::string inner = boost::trim_copy(text.substr(1, text.size() - 2));
        items.clear();
        if (!inner.empty()) {
            boost::split(items, inner, [](char letter) { return letter == ','; });
        }
    }
    field.clear();
    for (const std::string& item : items) {
        const auto number = to_number(item);
        if (!number) {
            refuse(key, text, "a list of finite numbers, such as [0, 10]");
        }
        field.push_back(*number);
    }
}

std::optional<Value> to_value(const std::vector<double>& field)
{
    if (field.empty()) {
        return std::nullopt;
    }
    return fmt::format("[{}]", fmt::join(field, ", "));
}

void parse(std::string_view key, const Value& value, std::vector<int>& field)
{
    std::vector<double> numbers;
    parse(key, value, numbers);
    field.clear();
    for (const double number : numbers) {
        parse(key, number, field.emplace_back());
    }
}

std::optional<Value> to_value(const std::vector<int>& field)
{
    return to_value(std::vector<double>(field.begin(), field.end()));
}

std::int64_t to_integer(const std::string& key, const Value& value)
{
    std::int64_t number = 0;
    parse(key, value, number);
    return number;
}

double to_real(const std::string& key, const Value& value)
{
    double number = 0;
    parse(key, value, number);
    return number;
}

bool to_flag(const std::string& key, const Value& value)
{
    bool flag = false;
    parse(key, value, flag);
    return flag;
}

void check_keys(const std::string& object,
                const std::vector<std::string>& keys,
                const std::vector<std::string>& known)
{
    for (const std::string& key : keys) {
        if (std::find(known.begin(), known.end(), key) == known.end()) {
            refuse_unknown_key(object, key, known);
        }
    }
}

void add_nested(Settings& settings, const std::string& name, const Settings& nested)
{
    for (const auto& [key, value] : nested) {
        settings[fmt::format("{}.{}", name, key)] = value;
    }
}

Settings take_nested(Settings& settings, const std::string& name)
{
    const std::string prefix = name + ".";
    Settings nested;
    auto entry = settings.lower_bound(prefix);
    while (entry != settings.end() && boost::starts_with(entry->first, prefix)) {
        nested[entry->first.substr(prefix.size())] = entry->second;
        entry = settings.erase(entry);
    }
    return nested;
}

} // namespace gr::pucch
