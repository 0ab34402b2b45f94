// SPDX-License-Identifier: GPL-3.0-or-later
// What each LTE format can carry, and how. TS 36.212 5.2.3
#include "coding/sr_choice.h"
#include "config/require.h"
#include "lte/lte.h"
#include "lte/selection.h"

#include <map>

namespace gr::pucch::lte {
namespace {

constexpr int max_cqi_bits = 13;

// TS 36.211 Tables 5.4.1-1 and 5.4.2-1: 00, 01, 10, 11 give 1, -j, j, -1
void add_ack_value(Coding& coding, int n_bits)
{
    if (n_bits == 2) {
        coding.add_uncoded({ 0, 1 }, { { 0.5, -0.5 }, { 0.5, 0.5 } });
    } else {
        coding.add_uncoded(index_range(0, n_bits), { 1.0 });
    }
}

int ack_bits_of(Format format)
{
    if (format == Format::f1a || format == Format::f2a) {
        return 1;
    }
    return format == Format::f1b || format == Format::f2b ? 2 : 0;
}

std::vector<Option>
ack_options(const Resource& resource, const UciSize& size, const std::string& context)
{
    const int n_bits = ack_bits_of(resource.format);
    // A user with an SR resource sends format 1 there when it has no HARQ-ACK.
    const int fewest = resource.sr_resource && size.harq_ack == 0 ? 0 : n_bits;
    require_range("harq_ack", size.harq_ack, fewest, n_bits, context);
    require_range("sr", size.sr, 0, 1, context);
    require_range("csi_part1", size.csi_part1, 0, 0, context);
    Coding coding;
    add_ack_value(coding, size.harq_ack);
    return options_by_sr(resource, size, coding);
}

// An option for each signal. Where several patterns give the same one, it stands for the
// ACKs that they all have.
std::vector<Option>
selection_options(const Carrier& carrier, const Resource& resource, const UciSize& size)
{
    const int n_bits = static_cast<int>(resource.more_n_pucch.size()) + 1;
    require_range("harq_ack",
                  size.harq_ack,
                  n_bits,
                  n_bits,
                  " bits, one for each entry of n_pucch");
    require_range("sr", size.sr, 0, 1);
    require_range("csi_part1", size.csi_part1, 0, 0, " bits with channel selection");
    std::vector<Option> options;
    std::map<std::tuple<bool, int, Bits>, std::size_t> known;
    for (int message = 0; message < 1 << (resource.sr_resource ? size.total() : n_bits);
         ++message) {
        Bits bits(size.total());
        for (int i = 0; i < size.total(); ++i) {
            bits[i] = message >> i & 1;
        }
        const Bits harq_ack(bits.begin(), bits.begin() + n_bits);
        const bool has_sr = message >> n_bits != 0;
        const Selection sent = has_sr
                                   ? Selection{ *resource.sr_resource,
                                                beside_sr(carrier, resource, harq_ack) }
                                   : select_channel(carrier, resource, harq_ack);
        const auto [entry, is_new] = known.emplace(
            std::tuple(has_sr, sent.resource.n_pucch, sent.bits), options.size());
        if (is_new) {
            Option& option = options.emplace_back(Option{ sent.resource, {}, {} });
            constexpr std::array<Complex, 4> values = {
                { { 1, 0 }, { 0, -1 }, { 0, 1 }, { -1, 0 } }
            };
            option.coding.add_uncoded({}, { values.at(2 * sent.bits[0] + sent.bits[1]) });
            for (int i = 0; i < size.total(); ++i) {
                option.implied.emplace_back(i, 1);
            }
        }
        Option& option = options[entry->second];
        option.patterns.push_back(bits);
        for (auto& [place, bit] : option.implied) {
            bit &= bits[place];
        }
    }
    return options;
}

// 5.2.3.1
Coding convolutional_coding(const Carrier& carrier,
                            const Resource& resource,
                            const UciSize& size,
                            const std::string& context)
{
    const int length = capacity(carrier, resource);
    require_range("sr", size.sr, 0, 1, context);
    require_range("harq_ack + sr + csi_part1",
                  size.total(),
                  23,
                  length - ConvolutionalCode::crc_bits,
                  context);
    Coding coding;
    CodeBlock& block = coding.blocks.emplace_back();
    block.payload = index_range(0, size.total());
    block.positions = index_range(0, length);
    block.convolutional.emplace(size.total(), length);
    coding.add_qpsk(length);
    return coding;
}

// 5.2.3.3 and 5.2.3.4: the extended prefix codes HARQ-ACK after the CQI
Coding cqi_coding(const Carrier& carrier,
                  const Resource& resource,
                  const UciSize& size,
                  const std::string& context)
{
    const bool joint = carrier.cyclic_prefix == CyclicPrefix::extended;
    const int on_dmrs = ack_bits_of(resource.format);
    require_range("harq_ack", size.harq_ack, on_dmrs, joint ? 2 : on_dmrs, context);
    require_range("sr", size.sr, 0, 0, context);
    const int coded_acks = size.harq_ack - on_dmrs;
    require_range("csi_part1", size.csi_part1, 1, max_cqi_bits - coded_acks, context);

    std::vector<int> payload = index_range(size.harq_ack, size.csi_part1);
    for (int i = 0; i < coded_acks; ++i) {
        payload.push_back(i);
    }
    Coding coding;
    coding.blocks.push_back(
        { payload, index_range(0, 20), reed_muller_20(size.csi_part1 + coded_acks), {} });
    coding.add_qpsk(20);
    if (on_dmrs > 0) {
        add_ack_value(coding, on_dmrs);
    }
    return coding;
}

// 5.2.3.1: above 11 bits, even and odd bits get a code each, and the two alternate by
// symbol
Coding format3_coding(const UciSize& size, const std::string& context)
{
    constexpr int length = 48;
    require_range("sr", size.sr, 0, 1, context);
    require_range("harq_ack + sr + csi_part1", size.total(), 1, 22, context);
    const int n_blocks = size.total() <= 11 ? 1 : 2;
    Coding coding;
    coding.blocks.resize(n_blocks);
    for (int i = 0; i < size.total(); ++i) {
        coding.blocks[i % n_blocks].payload.push_back(i);
    }
    for (int i = 0; i < length; ++i) {
        coding.blocks[i / 2 % n_blocks].positions.push_back(i);
    }
    for (CodeBlock& block : coding.blocks) {
        block.rows =
            reed_muller_32(static_cast<int>(block.payload.size()), length / n_blocks);
    }
    coding.add_qpsk(length);
    return coding;
}

} // namespace

std::vector<Option>
options(const Carrier& carrier, const Resource& resource, const UciSize& size)
{
    const std::string context = " bits in LTE format " + to_string(resource.format);
    require_range("csi_part2", size.csi_part2, 0, 0, context);
    switch (resource.format) {
    case Format::f4:
    case Format::f5:
        return {
            { resource, {}, convolutional_coding(carrier, resource, size, context) }
        };
    case Format::f3:
        return { { resource, {}, format3_coding(size, context) } };
    case Format::f2:
    case Format::f2a:
    case Format::f2b:
        return { { resource, {}, cqi_coding(carrier, resource, size, context) } };
    default:
        return resource.more_n_pucch.empty() ? ack_options(resource, size, context)
                                             : selection_options(carrier, resource, size);
    }
}

} // namespace gr::pucch::lte
