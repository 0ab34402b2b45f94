// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/format.h>

#include <string>

namespace gr::pucch {

//! A user's name on one line, with no control character that a terminal would act on.
inline std::string printable(const std::string& name)
{
    std::string text;
    for (const char letter : name) {
        const auto code = static_cast<unsigned char>(letter);
        text += code < ' ' || code == 0x7f ? fmt::format("\\x{:02x}", code)
                                           : std::string(1, letter);
    }
    return text;
}

} // namespace gr::pucch
