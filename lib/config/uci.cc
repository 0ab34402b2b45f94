// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include <gnuradio/pucch/uci.h>

namespace gr::pucch {

UciSize UciSize::from_settings(const Settings& settings)
{
    UciSize size;
    read_settings("uci", settings, [&](auto visit) {
        for (const auto& field : uci_fields) {
            visit(field.name, size.*field.count);
        }
    });
    validate(size);
    return size;
}

bool UciSize::operator==(const UciSize& other) const
{
    return std::all_of(uci_fields.begin(), uci_fields.end(), [&](const auto& field) {
        return this->*field.count == other.*field.count;
    });
}

Uci Uci::from_bits(const Bits& bits, const UciSize& size)
{
    validate(size);
    if (static_cast<int>(bits.size()) != size.total()) {
        refuse("number of bits",
               bits.size(),
               fmt::format("{} ({})", size.total(), to_string(size)));
    }
    Uci uci;
    auto next = bits.begin();
    for (const auto& field : uci_fields) {
        (uci.*field.bits).assign(next, next + size.*field.count);
        next += size.*field.count;
    }
    return uci;
}

Bits Uci::bits() const
{
    Bits all;
    for (const auto& field : uci_fields) {
        all.insert(all.end(), (this->*field.bits).begin(), (this->*field.bits).end());
    }
    return all;
}

UciSize Uci::size() const
{
    UciSize size;
    for (const auto& field : uci_fields) {
        size.*field.count = static_cast<int>((this->*field.bits).size());
    }
    return size;
}

bool Uci::operator==(const Uci& other) const
{
    return size() == other.size() && bits() == other.bits();
}

std::string to_string(const UciSize& size)
{
    std::vector<std::string> parts;
    for (const auto& field : uci_fields) {
        if (size.*field.count != 0) {
            parts.push_back(fmt::format("{}={}", field.name, size.*field.count));
        }
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

void validate(const UciSize& size)
{
    for (const auto& field : uci_fields) {
        require_range(field.name, size.*field.count, 0, max_uci_bits, " bits");
    }
}

void validate(const Uci& uci)
{
    validate(uci.size());
    for (const auto& field : uci_fields) {
        for (const int bit : uci.*field.bits) {
            require_range(field.name, bit, 0, 1, " for each bit");
        }
    }
}

} // namespace gr::pucch
