// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/signal.h"
#include "coding/crc.h"
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/schedule.h"
#include "config/values.h"
#include "lte/channels.h"
#include "lte/selection.h"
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
    return is_anonymous(resource) ||
           (carrier.standard == Standard::lte && is_cqi_format(resource.format) &&
            carrier.cyclic_prefix == CyclicPrefix::normal);
}

// One bit b is sent as the two bits b, b are, and none as 0, 0.
Bits as_two_bits(const Bits& bits)
{
    return bits.empty() ? Bits{ 0, 0 } : Bits{ bits.front(), bits.back() };
}

// With channel selection: the channel that is chosen, and the two bits on it.
Pucch selected(const Carrier& carrier, Pucch pucch)
{
    if (!pucch.resource.more_n_pucch.empty()) {
        lte::Selection chosen =
            lte::select_channel(carrier, pucch.resource, pucch.uci.harq_ack);
        pucch.resource = std::move(chosen.resource);
        pucch.uci.harq_ack = std::move(chosen.bits);
    }
    return pucch;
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
    Bits bits = has_uncoded_ack(carrier, pucch.resource) ? uci.csi_part1
                : pucch.resource.format >= Format::f3
                    ? uci.bits()
                    : Uci{ uci.csi_part1, uci.harq_ack, {}, {} }.bits();
    while (!bits.empty() && bits.back() == 0) {
        bits.pop_back();
    }
    return bits;
}

struct Rectangle {
    std::uint32_t symbols;
    int start_prb;
    int n_prb;
};

// With inter-slot hopping or sub-slots, either PRB may be in use.
std::vector<Rectangle> hops_of(const Carrier& carrier, const Resource& place)
{
    const std::uint32_t all = symbols_of(carrier, place);
    if (place.interlace0) {
        std::vector<Rectangle> prbs;
        for (const int prb : interlaced_prbs(carrier, place)) {
            prbs.push_back({ all, bandwidth_part(carrier, place).start_prb + prb, 1 });
        }
        return prbs;
    }
    const bool is_either =
        place.inter_slot_hopping || (place.sub_slot_symbols && place.n_slots > 1);
    const std::uint32_t first =
        all & ((1U << (place.start_symbol + first_hop_length(place))) - 1);
    return { { is_either ? all : first, place.start_prb, place.n_prb },
             { is_either ? all : all & ~first,
               place.second_hop_prb.value_or(place.start_prb),
               place.n_prb } };
}

// Formats 4 and 5 fill their PRBs, where the others have a channel each.
bool share_channels(const Carrier& carrier, const Resource& a, const Resource& b)
{
    if (a.format >= Format::f4 || b.format >= Format::f4) {
        if (a.format == Format::f5 && b.format == Format::f5) {
            return a.n_pucch == b.n_pucch && a.cdm_index == b.cdm_index;
        }
        const int own = lte::channel(carrier, a, 0).prb;
        const int other = lte::channel(carrier, b, 0).prb;
        return own < other + b.n_prb && other < own + a.n_prb;
    }
    return a.format == b.format && a.n_pucch == b.n_pucch;
}

bool has_one_channel(const Resource& place)
{
    return place.n_ports() == 1 && !place.n_pucch_repeated;
}

bool are_separable_in_lte(const Carrier& carrier, const Resource& a, const Resource& b)
{
    if (has_one_channel(a) && has_one_channel(b)) {
        return !share_channels(carrier, a, b);
    }
    for (const Resource& own : lte_channels_of(a)) {
        for (const Resource& other : lte_channels_of(b)) {
            if (share_channels(carrier, own, other)) {
                return false;
            }
        }
    }
    return true;
}

bool share_elements(const Carrier& carrier, const Resource& a, const Resource& b)
{
    const std::vector<Rectangle> others = hops_of(carrier, b);
    for (const Rectangle& own : hops_of(carrier, a)) {
        for (const Rectangle& other : others) {
            if ((own.symbols & other.symbols) != 0 &&
                own.start_prb < other.start_prb + other.n_prb &&
                other.start_prb < own.start_prb + own.n_prb) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

Resource place_of(const Carrier& carrier, const Pucch& pucch)
{
    Resource place = unscheduled(selected(carrier, pucch).resource);
    place.rnti = 0;
    if (carrier.standard == Standard::lte) {
        place.format = is_cqi_format(place.format) ? Format::f2
                       : is_anonymous(place)       ? Format::f1
                                                   : place.format;
        place.group_hopping = place.group_hopping.value_or(GroupHopping::off);
        return place;
    }
    if (!place.interlace0) { // An interlace's shifts count from its bandwidth part
        const int first_prb = bandwidth_part(carrier, place).start_prb;
        place.bwp_start_prb = 0;
        place.bwp_n_prb.reset();
        place.start_prb += first_prb;
        if (place.second_hop_prb) {
            *place.second_hop_prb += first_prb;
        }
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
        return are_separable_in_lte(carrier, a, b);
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
    const auto band = [](const Resource& place) {
        return std::tuple(
            place.n_prb, place.n_prb > 1 ? place.start_prb : 0, place.interlace0);
    };
    const auto has_shifts = [](const Resource& place) {
        return !(place.dmrs_transform_precoding && place.pi2bpsk);
    };
    const bool has_same_base = band(a) == band(b) && has_shifts(a) && has_shifts(b) &&
                               a.hopping_id == b.hopping_id &&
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
    return carrier.standard == Standard::nr
               ? size.csi_part2 > 0 || uci_crc_length(size.total()) > 0
               : pucch.resource.format >= Format::f4;
}

// LTE's format 3 takes a second block code from 12 bits on.
int search_number(const Carrier& carrier, const Pucch& pucch)
{
    const int n_bits = pucch.uci.size().total();
    return needs_own_search(carrier, pucch) ? n_bits
           : carrier.standard == Standard::lte && pucch.resource.format == Format::f3 &&
                   n_bits > 11
               ? 1
               : 0;
}

bool has_place_for_each_value(const Resource& resource)
{
    return resource.format == Format::f0 || !resource.more_n_pucch.empty();
}

UciSize searched_size(const Carrier& carrier, const Pucch& pucch)
{
    const UciSize size = pucch.uci.size();
    if (!has_uncoded_ack(carrier, pucch.resource)) {
        return { 0, 0, size.total() - size.csi_part2, size.csi_part2 };
    }
    return { pucch.resource.format == Format::f0 ? 0 : std::min(size.harq_ack, 2),
             0,
             size.csi_part1,
             0 };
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
    if (has_place_for_each_value(pucch.resource)) {
        return selected(carrier, pucch).uci.harq_ack == found.harq_ack
                   ? std::optional(pucch.uci)
                   : std::nullopt;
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
    if (carrier.standard == Standard::lte &&
        is_cqi_format(pucch.resource.format)) { // The HARQ-ACK follows the CQI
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
    std::string text = fmt::format(
        "{} {} {}{}",
        pucch.resource.rnti,
        fmt::join(bits, ""),
        fmt::join(has_value ? as_two_bits(selected(carrier, pucch).uci.harq_ack) : Bits(),
                  ""),
        carrier.standard == Standard::lte
            ? std::string(search_number(carrier, pucch), '+')
            : "");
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
