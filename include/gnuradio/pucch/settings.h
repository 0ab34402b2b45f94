// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/api.h>

#include <cstdint>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace gr::pucch {

using Value = std::variant<bool, std::int64_t, double, std::string>;

/*!
 * Configuration by key: the form that Python, YAML, Companion and messages share.
 *
 * A nested key is dotted, as in "sr_resource.start_prb". Any value may be given as text.
 */
using Settings = std::map<std::string, Value>;

//! How every whole number is read: decimal, or hexadecimal after "0x".
PUCCH_API std::int64_t to_integer(const std::string& key, const Value& value);
//! How every other number is read.
PUCCH_API double to_real(const std::string& key, const Value& value);
//! How true and false are read.
PUCCH_API bool to_flag(const std::string& key, const Value& value);

//! Refuses the first of `keys` that is not in `known`, and suggests the nearest that is.
PUCCH_API void check_keys(const std::string& object,
                          const std::vector<std::string>& keys,
                          const std::vector<std::string>& known);

} // namespace gr::pucch
