// SPDX-License-Identifier: GPL-3.0-or-later
// What a fixed user may be, although the standard or the code does not allow for it.
#include "config/printable.h"
#include "config/resource_keys.h"
#include "link/route.h"
#include "link/signal.h"
#include <gnuradio/pucch/user.h>

#include <fmt/format.h>

namespace gr::pucch {
namespace {

bool repeats_several_types(const Link& link)
{
    const UciSize& size = link.size();
    const std::array counts = { size.harq_ack, size.sr, size.csi_part1 };
    return link.resource().n_slots > 1 && std::count(counts.begin(), counts.end(), 0) < 2;
}

bool hides_its_sr(const Carrier& carrier, const Link& link)
{
    const auto place = [&](const Option& option) {
        Pucch pucch;
        pucch.resource = option.resource;
        pucch.resource.sr_resource.reset();
        return place_of(carrier, pucch).settings();
    };
    return link.resource().sr_resource && link.options().size() == 2 &&
           place(link.options().front()) == place(link.options().back());
}

bool has_twin_codewords(const Link& link)
{
    const std::vector<CodeBlock>& blocks = link.options().front().coding.blocks;
    return std::any_of(blocks.begin(), blocks.end(), [](const CodeBlock& block) {
        return !block.has_crc() && rank(block.rows) < block.n_inputs();
    });
}

} // namespace

std::vector<std::string> departures(const Carrier& carrier,
                                    const std::vector<User>& users)
{
    validate(carrier, users);
    std::vector<std::string> warnings;
    for (const User& user : users) {
        const auto link =
            user.config ? std::nullopt : Route(carrier, user.resource, user.size).own;
        const auto warn_if = [&](bool is_so, const char* text) {
            if (is_so) {
                warnings.push_back(
                    fmt::format("user '{}' {}", printable(user.name), text));
            }
        };
        if (link) {
            warn_if(repeats_several_types(*link),
                    "repeats several types of UCI together, which a phone never does (TS "
                    "38.213 9.2.6)");
            warn_if(carrier.standard == Standard::nr && carrier.scs_khz < 120 &&
                        user.resource.n_prb > 1 && !user.resource.interlace0 &&
                        !is_one_of(user.resource.format, { Format::f2, Format::f3 }),
                    "has format 0, 1 or 4 on several PRBs, which only FR2-2 allows (TS "
                    "38.213 9.2.1)");
            warn_if(hides_its_sr(carrier, *link),
                    "has an sr_resource that is the same channel as its own, so an SR "
                    "does not show");
            warn_if(
                has_twin_codewords(*link),
                "has so few coded bits that different payloads have the same codeword, "
                "and a receiver may report the other one: use more PRBs or symbols");
        }
    }
    return warnings;
}

} // namespace gr::pucch
