// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <initializer_list>
#include <stdexcept>
#include <string_view>

namespace gr::pucch {

//! The one shape of a refusal: the key, its value and what is allowed.
template <class T>
[[noreturn]] void refuse(std::string_view key, const T& value, std::string_view allowed)
{
    throw std::invalid_argument(
        fmt::format("{} = {} is not allowed: expected {}", key, value, allowed));
}

//! `context` follows the range in the message, as in " for format 1".
template <class T>
void require_range(
    std::string_view key, T value, T low, T high, std::string_view context = "")
{
    if (!(value >= low && value <= high)) { // Refuses NaN too
        refuse(key,
               value,
               low == high ? fmt::format("{}{}", low, context)
                           : fmt::format("{} to {}{}", low, high, context));
    }
}

template <class T>
void require_one_of(std::string_view key,
                    T value,
                    std::initializer_list<T> allowed,
                    std::string_view context = "")
{
    if (std::find(allowed.begin(), allowed.end(), value) == allowed.end()) {
        refuse(key, value, fmt::format("one of {}{}", fmt::join(allowed, ", "), context));
    }
}

//! Runs `action`, and puts `place` in front of the message of a refusal.
template <class Action>
auto within(std::string_view place, const Action& action)
{
    try {
        return action();
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(fmt::format("{}: {}", place, error.what()));
    }
}

} // namespace gr::pucch
