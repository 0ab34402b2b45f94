// SPDX-License-Identifier: GPL-3.0-or-later
// Any tree of PMTs, as a UCI PDU and as a change of configuration.
#include "blocks/pdu.h"
#include "blocks/user_schedule.h"

#include <string_view>

using namespace gr::pucch;

namespace {

// A letter for the type, then its content. Text and numbers end at a space.
class Reader
{
public:
    explicit Reader(std::string_view input) : d_input(input) {}

    pmt::pmt_t value(int depth = 0)
    {
        switch (depth < 8 ? next() : '\0') {
        case 's':
            return pmt::intern(word().substr(0, 40));
        case 'i':
            return pmt::from_long(std::strtol(word().c_str(), nullptr, 10));
        case 'u':
            return pmt::from_uint64(std::strtoull(word().c_str(), nullptr, 10));
        case 'f':
            return pmt::from_double(std::strtod(word().c_str(), nullptr));
        case 't':
            return pmt::PMT_T;
        case 'c':
            return pmt::make_c32vector(next() % 4U, 1);
        case 'b':
            return bits();
        case 'v':
            return vector(depth);
        case 'p':
        case 'd':
            return pair(depth);
        case '{':
            return dictionary(depth);
        default:
            return pmt::PMT_NIL;
        }
    }

private:
    char next()
    {
        const char letter = d_input.empty() ? '\0' : d_input.front();
        d_input.remove_prefix(d_input.empty() ? 0 : 1);
        return letter;
    }

    std::string word()
    {
        std::string text;
        for (char letter = next(); letter != ' ' && letter != '\0'; letter = next()) {
            text += letter;
        }
        return text;
    }

    pmt::pmt_t bits()
    {
        Bits all;
        for (const char letter : word()) {
            all.push_back(letter - '0');
        }
        return pmt::init_u8vector(all.size(), all);
    }

    pmt::pmt_t vector(int depth)
    {
        const std::size_t length = next() % 4U;
        return pmt::make_vector(length, value(depth + 1));
    }

    pmt::pmt_t pair(int depth)
    {
        const pmt::pmt_t first = value(depth + 1);
        return pmt::cons(first, value(depth + 1));
    }

    pmt::pmt_t dictionary(int depth)
    {
        pmt::pmt_t dict = pmt::make_dict();
        for (std::string key = word(); !key.empty(); key = word()) {
            dict = pmt::dcons(pmt::cons(pmt::intern(key.substr(0, 40)), value(depth + 1)),
                              dict);
        }
        return dict;
    }

    std::string_view d_input;
};

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const pmt::pmt_t message =
        Reader({ reinterpret_cast<const char*>(data), size }).value();
    try {
        parse_uci_pdu(message);
    } catch (const std::invalid_argument&) {
        // Any other error is a finding.
    }
    UserSchedule schedule({ { "a", {}, { 2 }, {} } },
                          [](const auto& users) { validate(Carrier(), users); });
    try {
        schedule.handle(message);
    } catch (const std::invalid_argument&) {
        return 0;
    }
    validate(Carrier(), schedule.advance(max_slot_count).value());
    return 0;
}
