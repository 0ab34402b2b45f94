// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/signal.h"
#include "coding/crc.h"
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/schedule.h"
#include "config/values.h"
#include "nr/nr.h"

namespace gr::pucch {
namespace {

bool is_cqi_format(Format format)
{
    return is_one_of(format, { Format::f2, Format::f2a, Format::f2b });
}

// LTE formats 2a and 2b have it on their DMRS. Formats 1 to 1b have nothing else.
bool has_uncoded_ack(const Carrier& carrier, const Resource& resource)
{
    return is_anonymous(resource) || (carrier.standard == Standard::lte &&
                                      carrier.cyclic_prefix == CyclicPrefix::normal);
}

// One bit b is sent as the two bits b, b are, and none as 0, 0.
Bits as_two_bits(const Bits& bits)
{
    return bits.empty() ? Bits{ 0, 0 } : Bits{ bits.front(), bits.back() };
}

// Bits that are equal where the coded bits are. Payloads of different sizes can have one
// codeword: zeros at the end add nothing to a block code, and a zero at the start may add
// nothing to a polar code.
Bits codeword_of(const Carrier& carrier, const Pucch& pucch)
{
    const Uci& uci = pucch.uci;
    if (carrier.standard == Standard::nr && !is_anonymous(pucch.resource)) {
        ScratchPool pool;
        Scratch scratch = pool.start();
        const Coding coding = nr::uci_coding(pucch.resource, uci.size());
        Bits bits;
        for (const float sign : encode(coding, uci.bits().data(), scratch)) {
            bits.push_back(sign < 0 ? 1 : 0);
        }
        return bits;
    }
    Bits bits = has_uncoded_ack(carrier, pucch.resource)
                    ? uci.csi_part1
                    : Uci{ uci.csi_part1, uci.harq_ack, {}, {} }.bits();
    while (!bits.empty() && bits.back() == 0) {
        bits.pop_back();
    }
    return bits;
}

struct Rectangle {
    std::uint32_t symbols;
    int start_prb;
};

// With inter-slot hopping, either PRB may be in use.
std::array<Rectangle, 2> hops_of(const Carrier& carrier, const Resource& place)
{
    const std::uint32_t all = symbols_of(carrier, place);
    const std::uint32_t first =
        all & ((1U << (place.start_symbol + first_hop_length(place))) - 1);
    return { { { first, place.start_prb },
               { place.inter_slot_hopping ? all : all & ~first,
                 place.second_hop_prb.value_or(place.start_prb) } } };
}

bool share_elements(const Carrier& carrier, const Resource& a, const Resource& b)
{
    for (const Rectangle& own : hops_of(carrier, a)) {
        for (const Rectangle& other : hops_of(carrier, b)) {
            if ((own.symbols & other.symbols) != 0 &&
                own.start_prb < other.start_prb + b.n_prb &&
                other.start_prb < own.start_prb + a.n_prb) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

Resource place_of(const Carrier& carrier, const Pucch& pucch)
{
    Resource place = unscheduled(pucch.resource);
    place.rnti = 0;
    if (carrier.standard == Standard::lte) {
        place.format = is_cqi_format(place.format) ? Format::f2 : Format::f1;
        place.group_hopping = place.group_hopping.value_or(GroupHopping::off);
        return place;
    }
    const int first_prb = bandwidth_part(carrier, place).start_prb;
    place.bwp_start_prb = 0;
    place.bwp_n_prb.reset();
    place.start_prb += first_prb;
    if (place.second_hop_prb) {
        *place.second_hop_prb += first_prb;
    }
    place.n_symbols = place.length();
    place.max_code_rate.reset();
    place.hopping_id = place.hopping_id.value_or(carrier.cell_id);
    place.group_hopping = place.group_hopping.value_or(GroupHopping::neither);
    if (place.format == Format::f0) {
        place.initial_cyclic_shift =
            (place.initial_cyclic_shift + nr::format0_m_cs(pucch.uci)) %
            subcarriers_per_prb;
    }
    return place;
}

bool are_separable(const Carrier& carrier, const Resource& a, const Resource& b)
{
    if (carrier.standard == Standard::lte) {
        return is_cqi_format(a.format) != is_cqi_format(b.format) ||
               a.n_pucch != b.n_pucch;
    }
    if (!share_elements(carrier, a, b)) {
        return true;
    }
    const auto shape = [](const Resource& place) {
        return std::tuple(place.format,
                          place.start_symbol,
                          place.length(),
                          place.hops_within_slot(),
                          place.occ_length.value_or(2),
                          place.additional_dmrs);
    };
    const bool is_alike = shape(a) == shape(b);
    const bool has_same_base = a.hopping_id == b.hopping_id &&
                               a.group_hopping == b.group_hopping &&
                               (is_alike || a.group_hopping != GroupHopping::enable);
    return has_same_base && ((is_anonymous(a) && is_anonymous(b) &&
                              a.initial_cyclic_shift != b.initial_cyclic_shift) ||
                             (is_alike && a.occ_index != b.occ_index));
}

bool is_anonymous(const Resource& place)
{
    return is_one_of(place.format, { Format::f0, Format::f1, Format::f1a, Format::f1b });
}

bool needs_own_search(const Carrier& carrier, const Pucch& pucch)
{
    const UciSize size = pucch.uci.size();
    return carrier.standard == Standard::nr &&
           (size.csi_part2 > 0 || uci_crc_length(size.total()) > 0);
}

UciSize searched_size(const Carrier& carrier, const Pucch& pucch)
{
    const UciSize size = pucch.uci.size();
    if (!has_uncoded_ack(carrier, pucch.resource)) {
        return { 0, 0, size.total() - size.csi_part2, size.csi_part2 };
    }
    return {
        pucch.resource.format == Format::f0 ? 0 : size.harq_ack, 0, size.csi_part1, 0
    };
}

Resource carrying(const Carrier& carrier, Resource place, UciSize& size)
{
    size.sr = size.total() == 0 ? 1 : 0;
    if (carrier.standard == Standard::lte) {
        place.format =
            static_cast<Format>(static_cast<int>(place.format) + size.harq_ack);
    } else if (!is_anonymous(place) && size.csi_part2 == 0 &&
               uci_crc_length(size.csi_part1) == 0) {
        size.csi_part1 =
            std::max(rank(reed_muller_32(size.csi_part1, nr::capacity(place))), 3);
    }
    return place;
}

std::optional<Uci> read_as(const Carrier& carrier, const Pucch& pucch, const Uci& found)
{
    if (pucch.resource.format == Format::f0) {
        return pucch.uci;
    }
    const UciSize size = pucch.uci.size();
    const int n_coded = searched_size(carrier, pucch).csi_part1;
    Bits bits = found.csi_part1;
    if (static_cast<int>(bits.size()) > n_coded &&
        std::count(bits.begin() + n_coded, bits.end(), 1) > 0) {
        return std::nullopt;
    }
    bits.resize(n_coded);
    Uci uci = pucch.uci;
    if (has_uncoded_ack(carrier, pucch.resource)) {
        uci.harq_ack = as_two_bits(found.harq_ack);
        uci.harq_ack.resize(size.harq_ack);
        uci.csi_part1 = bits;
        return as_two_bits(uci.harq_ack) == as_two_bits(found.harq_ack)
                   ? std::optional(uci)
                   : std::nullopt;
    }
    if (carrier.standard == Standard::lte) { // The HARQ-ACK follows the CQI
        std::rotate(bits.begin(), bits.begin() + size.csi_part1, bits.end());
    }
    uci = Uci::from_bits(bits, { size.harq_ack, size.sr, size.csi_part1, 0 });
    uci.csi_part2 = found.csi_part2;
    return uci;
}

std::int64_t signal_id(const Carrier& carrier, const Pucch& pucch)
{
    const Bits bits = codeword_of(carrier, pucch);
    const bool has_value =
        has_uncoded_ack(carrier, pucch.resource) && pucch.resource.format != Format::f0;
    std::string text =
        fmt::format("{} {} {}",
                    pucch.resource.rnti,
                    fmt::join(bits, ""),
                    fmt::join(has_value ? as_two_bits(pucch.uci.harq_ack) : Bits(), ""));
    for (const auto& [key, value] : place_of(carrier, pucch).settings()) {
        text += key + to_text(value);
    }
    std::uint64_t hash = 0xcbf29ce484222325U; // FNV-1a, cut to what a double holds
    for (const unsigned char letter : text) {
        hash = (hash ^ letter) * 0x100000001b3U;
    }
    return static_cast<std::int64_t>(hash >> 12);
}

} // namespace gr::pucch
