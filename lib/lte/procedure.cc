// SPDX-License-Identifier: GPL-3.0-or-later
// Clauses are those of TS 36.213.
#include "lte/procedure.h"
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"
#include "lte/lte.h"
#include "lte/selection.h"

#include <array>

namespace gr::pucch::lte {
namespace {

// The sizes of the sets of Table 10.1.3.1-1, by uplink-downlink configuration and
// subframe
constexpr std::array answered_subframes = { "0010100101", "0021000210", "0040000400",
                                            "0032200000", "0044000000", "0090000000",
                                            "0011100110" };

// TS 36.211 Tables 5.5.3.3-1 and 5.5.3.3-2, as the subframes of a frame that have SRS
constexpr std::array fdd_srs_subframes = { "0123456789", "02468",   "13579",   "05",
                                           "16",         "27",      "38",      "0156",
                                           "2378",       "0",       "1",       "2",
                                           "3",          "0123468", "01234568" };
constexpr std::array tdd_srs_subframes = { "16",     "1267",   "1368",   "1469",
                                           "123678", "124679", "134689", "12346789",
                                           "126",    "136",    "167",    "1268",
                                           "1369",   "1467" };

// The longest control region, less PCFICH and the fewest PHICH groups. TS 36.211 6.7
// to 6.9
int count_cces(const Carrier& carrier, const PucchConfig& config)
{
    const int regs_per_prb = carrier.n_prb <= 10 ? 11 : 8;
    const int phich_regs = 3 * ((carrier.n_prb + 47) / 48);
    const bool may_lack_phich = carrier.is_tdd();
    return config.common.n_cce.value_or(
        (regs_per_prb * carrier.n_prb - 4 - (may_lack_phich ? 0 : phich_regs)) / 9);
}

void check_cce(const Carrier& carrier, const PucchConfig& config, int cce)
{
    require_range(
        "first_cce", cce, 0, count_cces(carrier, config) - 1, " on this carrier");
}

// 10.1.2.1, and 10.1.3.1: TDD interleaves the subframes' CCEs in blocks.
int harq_channel(const Carrier& carrier,
                 const PucchConfig& config,
                 const Occasions& due,
                 int m,
                 int cce)
{
    check_cce(carrier, config, cce);
    const auto block_start = [&](int c) {
        return std::max(0, carrier.n_prb * (subcarriers_per_prb * c - 4) / 36);
    };
    int c = 0;
    while (block_start(c + 1) <= cce) {
        ++c;
    }
    return (due.n_answered - m - 1) * block_start(c) + m * block_start(c + 1) + cce +
           *config.common.n1_pucch_an;
}

void check_harq_ack(const Carrier& carrier,
                    const PucchConfig& config,
                    const Occasions& due,
                    const Pending& pending)
{
    const Dci& dci = pending.dci;
    check_cce(carrier, config, dci.first_cce);
    require_range(
        "subframe_index", dci.subframe_index, 0, due.n_answered - 1, " in this subframe");
    require_range("n_pdsch", dci.n_pdsch, 1, due.n_answered, " in this subframe");
    require_one_of("number of HARQ-ACK bits",
                   static_cast<int>(pending.harq_ack.size()),
                   { dci.n_pdsch, 2 * dci.n_pdsch },
                   ", for one or two codewords");
}

// 7.3: each codeword is acknowledged if it is in every subframe.
Bits bundled(const Pending& pending)
{
    Bits bits(pending.harq_ack.size() / pending.dci.n_pdsch, 1);
    for (std::size_t i = 0; i < pending.harq_ack.size(); ++i) {
        bits[i % bits.size()] &= pending.harq_ack[i];
    }
    return bits;
}

// 7.3.2: a bit for each subframe, which is set if it has only ACKs.
Bits by_subframe(const Pending& pending)
{
    Bits bits(pending.dci.n_pdsch, 1);
    for (std::size_t i = 0; i < pending.harq_ack.size(); ++i) {
        bits[i * bits.size() / pending.harq_ack.size()] &= pending.harq_ack[i];
    }
    return bits;
}

// Beside an SR or CSI, TDD tells how many those are.
Bits counted(const Pending& pending)
{
    const Bits bits = by_subframe(pending);
    return as_count(static_cast<int>(std::count(bits.begin(), bits.end(), 1)));
}

// 7.2.2: of the reports that collide, such as RI and CQI, only the first is sent.
std::optional<int>
due_report(const PucchConfig& config, const Occasions& due, const Pending& pending)
{
    for (std::size_t i = 0; i < std::min(config.csi.size(), pending.csi.size()); ++i) {
        if ((due.csi >> i & 1U) != 0 && !pending.csi[i].csi_part1.empty()) {
            return static_cast<int>(i);
        }
    }
    return std::nullopt;
}

bool selects_channels(const PucchConfig& config)
{
    return config.resources.at(config.resource_sets.front().resources.front()).format ==
           Format::f1b;
}

// What a subframe has to carry.
struct Context {
    const Carrier& carrier;
    const PucchConfig& config;
    const Occasions& due;
    const Pending& pending;
    bool has_sr;
    std::optional<int> report;

    int channel(int m, int cce) const
    {
        return harq_channel(carrier, config, due, m, cce);
    }
};

Pucch on_channel(const Resource& resource, Uci uci)
{
    return { resource, std::move(uci), resource.n_pucch, {}, {} };
}

// 7.3
Pucch on_sr_channel(const Context& at, Bits harq_ack)
{
    constexpr std::array formats = { Format::f1, Format::f1a, Format::f1b };
    const SrConfig& sr = at.config.sr.front();
    const Resource resource = resource_of(
        at.config, formats.at(harq_ack.size()), sr.resource, sr.resource_port1);
    return on_channel(resource, { std::move(harq_ack), { 1 }, {}, {} });
}

// 10.1.1
Pucch on_report_channel(const Context& at, int index, Bits harq_ack)
{
    constexpr std::array formats = { Format::f2, Format::f2a, Format::f2b };
    const CsiReport& report = at.config.csi[index];
    const bool on_dmrs = at.carrier.cyclic_prefix == CyclicPrefix::normal;
    const Resource resource = resource_of(at.config,
                                          formats.at(on_dmrs ? harq_ack.size() : 0),
                                          report.resource,
                                          report.resource_port1);
    Pucch pucch = on_channel(
        resource, { std::move(harq_ack), {}, at.pending.csi[index].csi_part1, {} });
    pucch.reports = { index };
    return pucch;
}

Pucch on_channels(const Context& at,
                  const std::vector<int>& channels,
                  std::vector<int> of_port1,
                  SelectionTable table,
                  Bits harq_ack)
{
    Resource resource = resource_of(at.config, Format::f1b, channels.front());
    resource.more_n_pucch.assign(channels.begin() + 1, channels.end());
    resource.n_pucch_port1 = std::move(of_port1);
    resource.selection_table = table;
    check_lte(resource);
    const int chosen = select_channel(at.carrier, resource, harq_ack).resource.n_pucch;
    return { resource, { std::move(harq_ack), {}, {}, {} }, chosen, {}, {} };
}

// 10.1.3.1: each subframe brings a channel.
Pucch multiplexed(const Context& at, SelectionTable table)
{
    const Dci& dci = at.pending.dci;
    const int count = at.due.n_answered;
    require_range(
        "n_pdsch", dci.n_pdsch, count, count, " with multiplexing in this subframe");
    std::vector<int> channels =
        dci.first_cces.empty() ? std::vector(count, dci.first_cce) : dci.first_cces;
    require_range<std::size_t>(
        "length of first_cces", channels.size(), count, count, " in this subframe");
    for (int m = 0; m < count; ++m) {
        channels[m] = at.channel(m, channels[m]);
    }
    return on_channels(at, channels, {}, table, by_subframe(at.pending));
}

// 10.1.2.2.1 and 7.3.1. The primary cell's channels follow from its CCE, and the ARI
// chooses the other's. Of three bits, the cell with two comes first.
Pucch of_two_cells(const Context& at, const ResourceSet& set, const Resource& chosen)
{
    const Bits& bits = at.pending.harq_ack;
    const auto n_bits = static_cast<int>(bits.size());
    std::vector<int> channels = chosen.more_n_pucch;
    channels.insert(channels.begin(), chosen.n_pucch);
    const auto n_secondary = static_cast<int>(channels.size());
    const int count = set.max_payload.value_or(2 * n_secondary);
    require_range(
        "number of HARQ-ACK bits", n_bits, count, count, " with this channel selection");
    const bool is_primary_first = 2 * n_secondary <= n_bits;
    if (at.has_sr) {
        Bits by_cell = beside_sr(at.carrier, chosen, bits);
        return on_sr_channel(at,
                             is_primary_first ? by_cell : Bits{ by_cell[1], by_cell[0] });
    }
    const std::vector<int> primary =
        index_range(at.channel(0, at.pending.dci.first_cce), n_bits - n_secondary);
    channels.insert(is_primary_first ? channels.begin() : channels.end(),
                    primary.begin(),
                    primary.end());
    std::vector<int> of_port1 = at.config.harq.n_pucch_port1;
    of_port1.resize(std::min(of_port1.size(), bits.size()));
    return on_channels(at, channels, of_port1, SelectionTable::fdd, bits);
}

int most_bits(const Context& at, const ResourceSet& set, const Resource& resource)
{
    const int room = resource.format == Format::f3
                         ? 22
                         : capacity(at.carrier, resource) - ConvolutionalCode::crc_bits;
    return std::min(room, set.max_payload.value_or(room));
}

// 10.1.2.2 and 10.1.3.2: the ARI's resource in the first set that takes all the bits.
// Formats 3 to 5 have a bit for the SR in each of its occasions. A report that has no
// room is dropped.
Pucch on_ari_resource(const Context& at)
{
    Pucch pucch;
    pucch.uci = {
        at.pending.harq_ack, Bits(at.due.sr != 0 ? 1 : 0, at.has_sr ? 1 : 0), {}, {}
    };
    if (const int index = at.report.value_or(-1); index >= 0 && at.config.harq.with_csi) {
        pucch.uci.csi_part1 = at.pending.csi[index].csi_part1;
        pucch.reports = { index };
    }
    for (const ResourceSet& set : at.config.resource_sets) {
        const int pri = at.pending.dci.pri;
        require_range("pri",
                      pri,
                      0,
                      static_cast<int>(set.resources.size()) - 1,
                      " for this resource set");
        pucch.id = set.resources[pri];
        pucch.resource = resource_of(at.config, set.resources[pri]);
        pucch.resource.shortened = at.due.has_srs;
        if (pucch.resource.format == Format::f1b) {
            return of_two_cells(at, set, pucch.resource);
        }
        if (pucch.uci.size().total() <= most_bits(at, set, pucch.resource)) {
            return pucch;
        }
    }
    if (pucch.reports.empty()) {
        throw std::invalid_argument(
            fmt::format("no resource set takes {} bits", pucch.uci.size().total()));
    }
    return on_ari_resource(
        { at.carrier, at.config, at.due, at.pending, at.has_sr, std::nullopt });
}

// 7.2.2: a positive SR drops the CSI, and so does a HARQ-ACK unless they may go together.
// 10.1.4: nothing goes beside a HARQ-ACK that is repeated.
Pucch with_harq_ack(const Context& at)
{
    const Dci& dci = at.pending.dci;
    const HarqConfig& harq = at.config.harq;
    if (dci.secondary || (dci.n_pdsch > 1 && !at.config.resource_sets.empty())) {
        return on_ari_resource(at);
    }
    check_harq_ack(at.carrier, at.config, at.due, at.pending);
    const Bits bits = bundled(at.pending);
    const Bits beside = at.carrier.is_tdd() ? counted(at.pending) : bits;
    if (at.has_sr && harq.n_slots == 1) {
        return on_sr_channel(at, beside);
    }
    if (at.report && at.config.simultaneous_harq_ack_csi && harq.n_slots == 1) {
        return on_report_channel(at, *at.report, beside);
    }
    if (harq.multiplexing && at.due.n_answered > 1) {
        return multiplexed(at, *harq.multiplexing);
    }
    return on_channel(harq_resource(at.config,
                                    bits.size() == 1 ? Format::f1a : Format::f1b,
                                    at.channel(dci.subframe_index, dci.first_cce)),
                      { bits, {}, {}, {} });
}

} // namespace

Resource resource_of(const PucchConfig& config,
                     Format format,
                     int n_pucch,
                     std::optional<int> n_pucch_port1)
{
    Resource resource = config.common.cell;
    resource.format = format;
    resource.n_pucch = n_pucch;
    resource.n_pucch_port1.assign(n_pucch_port1 ? 1 : 0, n_pucch_port1.value_or(0));
    resource.rnti = format >= Format::f2 ? config.rnti : 0;
    return resource;
}

Resource resource_of(const PucchConfig& config, int id)
{
    const Resource& cell = config.common.cell;
    Resource resource = config.resources.at(id);
    resource.rnti = resource.rnti != 0 ? resource.rnti : config.rnti;
    resource.group_hopping =
        resource.group_hopping ? resource.group_hopping : cell.group_hopping;
    resource.n_id_pucch = resource.n_id_pucch ? resource.n_id_pucch : cell.n_id_pucch;
    return resource;
}

Resource harq_resource(const PucchConfig& config, Format format, int n_pucch)
{
    const HarqConfig& harq = config.harq;
    Resource resource =
        resource_of(config,
                    format,
                    n_pucch,
                    harq.two_ports ? std::optional(n_pucch + 1) : std::nullopt);
    resource.n_slots = harq.n_slots;
    resource.n_pucch_repeated = harq.n_pucch_repeated;
    resource.n_pucch_repeated_port1 = harq.n_pucch_repeated_port1;
    return resource;
}

void add_subframe(const Carrier& carrier,
                  const PucchConfig& config,
                  int subframe,
                  Occasions& due)
{
    if (const auto assignment = carrier.tdd.subframe_assignment) {
        due.n_answered = answered_subframes.at(*assignment)[subframe] - '0';
    }
    if (const auto index = config.common.srs_subframe_config) {
        const std::string_view subframes = carrier.is_tdd()
                                               ? tdd_srs_subframes.at(*index)
                                               : fdd_srs_subframes.at(*index);
        due.has_srs =
            subframes.find(static_cast<char>('0' + subframe)) != std::string_view::npos;
    }
}

std::vector<Pucch> select_pucchs(const Carrier& carrier,
                                 const PucchConfig& config,
                                 const Occasions& due,
                                 const Pending& pending)
{
    const bool has_ack = !pending.harq_ack.empty() && due.n_answered > 0;
    const bool has_sr = due.sr != 0 && !pending.sr.empty() && pending.sr.front() != 0;
    const Context at{ carrier, config, due,
                      pending, has_sr, due_report(config, due, pending) };
    if (due.uplink_symbols == 0 || !(has_ack || has_sr || at.report)) {
        return {};
    }
    Pucch pucch = has_ack  ? with_harq_ack(at)
                  : has_sr ? on_sr_channel(at, {})
                           : on_report_channel(at, at.report.value_or(0), {});
    if (pucch.resource.format < Format::f2) { // 8.2
        pucch.resource.shortened = due.has_srs;
        for (const Resource& channel : lte_channels_of(pucch.resource)) {
            if (lte_block(carrier, channel) >= carrier.n_prb) {
                refuse("first_cce",
                       pending.dci.first_cce,
                       "one whose channel lies in the carrier");
            }
        }
    }
    return { pucch };
}

std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due)
{
    std::vector<Dci> all;
    const int n_cce = due.n_answered > 0 ? count_cces(carrier, config) : 0;
    const int n_apart = config.harq.multiplexing ? 1 : due.n_answered;
    for (int i = 0; i < n_apart * n_cce; ++i) {
        Dci& dci = all.emplace_back();
        dci.first_cce = i / n_apart;
        dci.subframe_index = i % n_apart;
        dci.n_pdsch = config.harq.multiplexing ? due.n_answered : 1;
    }
    if (!config.resource_sets.empty() && n_cce > 0) {
        const auto n_aris =
            static_cast<int>(config.resource_sets.front().resources.size());
        for (int i = 0; i < n_aris * (selects_channels(config) ? n_cce : 1); ++i) {
            Dci& dci = all.emplace_back();
            dci.secondary = true;
            dci.pri = i % n_aris;
            dci.first_cce = i / n_aris;
        }
    }
    return all;
}

int most_harq_ack_bits(const PucchConfig& config)
{
    if (config.resource_sets.empty() || selects_channels(config)) {
        return config.resource_sets.empty() && !config.harq.multiplexing ? 2 : 4;
    }
    return config.resource_sets.size() == 1 ? 22 : 64;
}

} // namespace gr::pucch::lte
