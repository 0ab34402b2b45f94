// SPDX-License-Identifier: GPL-3.0-or-later
// Clauses are those of TS 36.213.
#include "lte/procedure.h"
#include "config/layout.h"
#include "config/require.h"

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

// 10.1.2.1, and 10.1.3.1: TDD interleaves the subframes' CCEs in blocks.
int harq_channel(const Carrier& carrier,
                 const PucchConfig& config,
                 const Occasions& due,
                 const Dci& dci)
{
    const auto block_start = [&](int c) {
        return std::max(0, carrier.n_prb * (subcarriers_per_prb * c - 4) / 36);
    };
    int c = 0;
    while (block_start(c + 1) <= dci.first_cce) {
        ++c;
    }
    const int m = dci.subframe_index;
    return (due.n_answered - m - 1) * block_start(c) + m * block_start(c + 1) +
           dci.first_cce + *config.common.n1_pucch_an;
}

void check_harq_ack(const Carrier& carrier,
                    const PucchConfig& config,
                    const Occasions& due,
                    const Pending& pending)
{
    const Dci& dci = pending.dci;
    require_range("first_cce",
                  dci.first_cce,
                  0,
                  count_cces(carrier, config) - 1,
                  " on this carrier");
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

// Table 7.3-1: beside an SR or CSI, TDD tells how many subframes have only ACKs.
Bits counted(const Pending& pending)
{
    const auto n_codewords =
        static_cast<std::ptrdiff_t>(pending.harq_ack.size()) / pending.dci.n_pdsch;
    int count = 0;
    for (auto first = pending.harq_ack.begin(); first != pending.harq_ack.end();
         first += n_codewords) {
        count += std::count(first, first + n_codewords, 1) == n_codewords ? 1 : 0;
    }
    return { count > 0 && count % 3 != 0, count > 0 && count % 3 != 2 };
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

} // namespace

Resource resource_of(const PucchConfig& config, Format format, int n_pucch)
{
    Resource resource = config.common.cell;
    resource.format = format;
    resource.n_pucch = n_pucch;
    resource.rnti = format >= Format::f2 ? config.rnti : 0;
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
    // 7.2.2: a positive SR drops the CSI, and so does a HARQ-ACK unless they may go
    // together.
    const auto report = has_sr || (has_ack && !config.simultaneous_harq_ack_csi)
                            ? std::nullopt
                            : due_report(config, due, pending);
    if (due.uplink_symbols == 0 || !(has_ack || has_sr || report)) {
        return {};
    }
    Pucch pucch;
    if (has_ack) {
        check_harq_ack(carrier, config, due, pending);
        pucch.uci.harq_ack =
            carrier.is_tdd() && (has_sr || report) ? counted(pending) : bundled(pending);
    }
    const std::size_t n_acks = pucch.uci.harq_ack.size();
    if (const int index = report.value_or(-1); index >= 0) { // 10.1.1
        constexpr std::array formats = { Format::f2, Format::f2a, Format::f2b };
        pucch.id = config.csi[index].resource;
        pucch.reports = { index };
        pucch.uci.csi_part1 = pending.csi[index].csi_part1;
        pucch.resource = resource_of(
            config,
            formats.at(carrier.cyclic_prefix == CyclicPrefix::normal ? n_acks : 0),
            *pucch.id);
    } else { // 7.3, and 8.2 for SRS
        constexpr std::array formats = { Format::f1, Format::f1a, Format::f1b };
        pucch.id = has_sr ? config.sr.front().resource
                          : harq_channel(carrier, config, due, pending.dci);
        pucch.uci.sr.assign(has_sr ? 1 : 0, 1);
        pucch.resource = resource_of(config, formats.at(n_acks), *pucch.id);
        pucch.resource.shortened = due.has_srs;
        if (lte_block(carrier, pucch.resource) >= carrier.n_prb) {
            refuse("first_cce",
                   pending.dci.first_cce,
                   "one whose channel lies in the carrier");
        }
    }
    return { pucch };
}

std::vector<Dci>
distinct_dcis(const Carrier& carrier, const PucchConfig& config, const Occasions& due)
{
    std::vector<Dci> all;
    for (int i = 0; i < due.n_answered * count_cces(carrier, config); ++i) {
        Dci& dci = all.emplace_back();
        dci.first_cce = i / due.n_answered;
        dci.subframe_index = i % due.n_answered;
    }
    return all;
}

} // namespace gr::pucch::lte
