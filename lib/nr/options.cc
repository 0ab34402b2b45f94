// SPDX-License-Identifier: GPL-3.0-or-later
// What each NR format can carry, and how. TS 38.213 9.2
#include "coding/sr_choice.h"
#include "config/require.h"
#include "nr/nr.h"
#include "sequence/phase.h"

#include <array>

namespace gr::pucch::nr {
namespace {

std::vector<Option> format0_options(const Resource& resource, const UciSize& size)
{
    std::vector<Option> options;
    const int first_message =
        size.harq_ack == 0 ? 1 : 0; // A negative SR alone is silence
    for (int message = first_message; message < 1 << size.total(); ++message) {
        Option& option = options.emplace_back(Option{ resource, {}, {} });
        Bits bits(size.total());
        for (int i = 0; i < size.total(); ++i) {
            bits[i] = (message >> i) & 1;
            option.implied.emplace_back(i, bits[i]);
        }
        option.resource.initial_cyclic_shift =
            (resource.initial_cyclic_shift + format0_m_cs(Uci::from_bits(bits, size))) %
            subcarriers_per_prb;
        option.coding.add_uncoded({}, { 1.0 });
    }
    return options;
}

// TS 38.211 6.3.2.4.1. An SR alone is sent as b(0) = 0.
Coding format1_coding(const UciSize& size)
{
    Coding coding;
    if (size.harq_ack == 2) {
        coding.add_uncoded({ 0, 1 }, { { sqrt_half, 0 }, { 0, sqrt_half } });
    } else {
        coding.add_uncoded(index_range(0, size.harq_ack), { { sqrt_half, sqrt_half } });
    }
    return coding;
}

} // namespace

// Tables 9.2.3-3, 9.2.3-4, 9.2.5-1 and 9.2.5-2; 9.2.4 for SR alone
int format0_m_cs(const Uci& uci)
{
    const int sr = uci.sr.empty() ? 0 : uci.sr[0];
    if (uci.harq_ack.size() == 2) {
        constexpr std::array gray = { 0, 3, 9, 6 };
        return gray.at(2 * uci.harq_ack[0] + uci.harq_ack[1]) + sr;
    }
    return uci.harq_ack.empty() ? 0 : 6 * uci.harq_ack[0] + 3 * sr;
}

std::vector<Option> options(const Resource& resource, const UciSize& size)
{
    if (resource.format != Format::f0 && resource.format != Format::f1) {
        return { { resource, {}, uci_coding(resource, size) } };
    }
    const std::string context = " bits in format " + to_string(resource.format);
    require_range("harq_ack", size.harq_ack, 0, 2, context);
    require_range("sr", size.sr, 0, 1, context);
    require_range("csi_part1", size.csi_part1, 0, 0, context);
    require_range("csi_part2", size.csi_part2, 0, 0, context);
    return resource.format == Format::f0
               ? format0_options(resource, size)
               : options_by_sr(resource, size, format1_coding(size));
}

} // namespace gr::pucch::nr
