// SPDX-License-Identifier: GPL-3.0-or-later
// UCI on formats 2, 3 and 4. TS 38.212 6.3.1
#include "coding/crc.h"
#include "config/require.h"
#include "nr/nr.h"
#include "sequence/phase.h"

#include <cmath>

namespace gr::pucch::nr {
namespace {

constexpr int fewest_bits = 3;

int bits_per_value(const Resource& resource) { return resource.pi2bpsk ? 1 : 2; }

// 6.3.1.2.1
int segment_count(int payload_bits, int length)
{
    return (payload_bits >= 360 && length >= 1088) || payload_bits >= 1013 ? 2 : 1;
}

void require_fit(const char* name, int payload_bits, int length)
{
    const int segments = segment_count(payload_bits, length);
    const int crc_bits = uci_crc_length(payload_bits);
    const int per_segment = (payload_bits + segments - 1) / segments;
    const int needed = crc_bits == 0
                           ? payload_bits
                           : segments * PolarCode::shortest_length(per_segment, crc_bits);
    if (needed > length) {
        throw std::invalid_argument(fmt::format(
            "{} of {} bits does not fit: with its check bits it needs {}, and the "
            "capacity "
            "is {} coded bits (code rate {}); use more PRBs or symbols",
            name,
            payload_bits,
            needed,
            length,
            length > 0 ? fmt::format("{:.2f}", 1.0 * needed / length) : "infinite"));
    }
}

// 6.3.1.2 to 6.3.1.5, and 5.2.1
void add_blocks(Coding& coding,
                int part,
                std::vector<int> payload,
                const std::vector<int>& positions)
{
    const int payload_bits = static_cast<int>(payload.size());
    const int length = static_cast<int>(positions.size());
    const int crc_bits = uci_crc_length(payload_bits);
    if (crc_bits == 0) { // Zeros that pad a short part 2 change no coded bit
        coding.blocks.push_back(
            { payload, positions, reed_muller_32(payload_bits, length), {}, part });
        return;
    }
    const int segments = segment_count(payload_bits, length);
    payload.insert(payload.begin(), payload_bits % segments, filler_bit);
    const int inputs = static_cast<int>(payload.size()) / segments;
    const int outputs = length / segments;
    auto input = payload.begin();
    auto output = positions.begin();
    for (int r = 0; r < segments; ++r, input += inputs, output += outputs) {
        coding.blocks.push_back({ { input, input + inputs },
                                  { output, output + outputs },
                                  {},
                                  PolarCode(inputs, crc_bits, outputs),
                                  part });
    }
}

// Table 6.3.1.4.1-1, in whole numbers so that an exact quotient is not rounded up
int part1_length(const Resource& resource, int payload_bits)
{
    if (!resource.max_code_rate) {
        throw std::invalid_argument(
            "csi_part2 needs a max_code_rate, which sets the share of part 1");
    }
    const int q_m = bits_per_value(resource);
    const int divisor =
        static_cast<int>(std::lround(100 * *resource.max_code_rate)) * q_m;
    const int dividend = 100 * (payload_bits + uci_crc_length(payload_bits));
    return std::min(capacity(resource), (dividend + divisor - 1) / divisor * q_m);
}

// The symbol sets of Table 6.3.1.6-1 are those at distance 1, 2, and 3 or more from DMRS.
std::vector<int> set_of_each_uci_symbol(const Resource& resource)
{
    const std::vector<int> dmrs = dmrs_positions(resource);
    std::vector<int> sets;
    for (int l = 0; l < resource.length(); ++l) {
        int distance = 3;
        for (const int position : dmrs) {
            distance = std::min(distance, std::abs(l - position));
        }
        if (distance > 0) {
            sets.push_back(distance);
        }
    }
    return sets;
}

// 6.3.1.6: part 1 fills the sets nearest to DMRS, and spreads evenly over the last one
std::vector<int> part1_values_per_symbol(const Resource& resource, int n_values)
{
    const std::vector<int> sets = set_of_each_uci_symbol(resource);
    std::vector<int> shares(sets.size());
    for (int set = 1; n_values > 0; ++set) {
        auto symbols_left = static_cast<int>(std::count(sets.begin(), sets.end(), set));
        for (std::size_t l = 0; l < sets.size(); ++l) {
            if (sets[l] == set) {
                const int even_share = (n_values + symbols_left - 1) / symbols_left;
                shares[l] = std::min(values_per_symbol(resource), even_share);
                n_values -= shares[l];
                --symbols_left;
            }
        }
    }
    return shares;
}

void add_two_parts(Coding& coding, const Resource& resource, const UciSize& size)
{
    const int part1_bits = size.total() - size.csi_part2;
    const int length = part1_length(resource, part1_bits);
    require_fit("part 1", part1_bits, length);
    within(fmt::format("part 1 takes {} of {} coded bits at this max_code_rate",
                       length,
                       capacity(resource)),
           [&] {
               require_fit("csi_part2",
                           std::max(size.csi_part2, fewest_bits),
                           capacity(resource) - length);
           });

    const int q_m = bits_per_value(resource);
    std::vector<int> first;
    std::vector<int> second;
    int position = 0;
    for (const int share : part1_values_per_symbol(resource, length / q_m)) {
        for (int i = 0; i < q_m * values_per_symbol(resource); ++i) {
            (i < q_m * share ? first : second).push_back(position++);
        }
    }
    add_blocks(coding, 1, index_range(0, part1_bits), first);
    add_blocks(coding, 2, index_range(part1_bits, size.csi_part2), second);
}

void check_fields(const Resource& resource, const UciSize& size)
{
    const std::string context = " bits in format " + to_string(resource.format);
    require_range("sr", size.sr, 0, 4, context); // TS 38.213 9.2.5.1: up to 8 SRs
    if (resource.format == Format::f2) {
        require_range("csi_part2", size.csi_part2, 0, 0, context);
    }
    if (size.csi_part2 > 0 && size.csi_part1 == 0) {
        refuse("csi_part2", size.csi_part2, "0 bits without csi_part1");
    }
    require_range("harq_ack + sr + csi_part1",
                  size.total() - size.csi_part2,
                  fewest_bits,
                  max_uci_bits,
                  context);
}

} // namespace

void require_capacity(const Resource& resource, const UciSize& size)
{
    check_fields(resource, size);
    require_fit("a payload", size.total() - size.csi_part2, capacity(resource));
}

Coding uci_coding(const Resource& resource, const UciSize& size)
{
    check_fields(resource, size);
    const int length = capacity(resource);
    Coding coding;
    if (size.csi_part2 > 0) {
        add_two_parts(coding, resource, size);
    } else {
        require_fit("a payload", size.total(), length);
        add_blocks(coding, 1, index_range(0, size.total()), index_range(0, length));
    }
    if (!resource.pi2bpsk) {
        coding.add_qpsk(length);
        return coding;
    }
    for (int i = 0; i < length; ++i) { // TS 38.211 5.1.1
        coding.add_value({ { i % 2 == 0 ? sqrt_half : -sqrt_half, sqrt_half } });
    }
    return coding;
}

} // namespace gr::pucch::nr
