// SPDX-License-Identifier: GPL-3.0-or-later
// Lines of key=value, through the parser and on to a plan. A key's first letter says
// whose it is.
#include <gnuradio/pucch/channel.h>
#include <gnuradio/pucch/modulate.h>

#include <sstream>

using namespace gr::pucch;

namespace {

// What is accepted has to read back as itself.
template <class T>
T parsed(const Settings& settings)
{
    T value = T::from_settings(settings);
    if (T::from_settings(value.settings()).settings() != value.settings()) {
        std::abort();
    }
    return value;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    std::map<char, Settings> parts;
    std::istringstream lines(std::string(data, data + size));
    for (std::string line; std::getline(lines, line);) {
        if (const auto equals = line.find('=', 1); equals != std::string::npos) {
            parts[line[0]][line.substr(1, equals - 1)] = line.substr(equals + 1);
        }
    }
    try {
        parsed<Channel>(parts['h']).taps();
        const auto carrier = parsed<Carrier>(parts['c']);
        const auto resource = parsed<Resource>(parts['r']);
        const UciSize bits = UciSize::from_settings(parts['u']);
        modulate(carrier,
                 resource,
                 resource.offset_slots,
                 Uci::from_bits(Bits(bits.total(), 1), bits));
    } catch (const std::invalid_argument&) {
        return 0;
    }
    return 0;
}
