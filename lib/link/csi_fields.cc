// SPDX-License-Identifier: GPL-3.0-or-later
// The fields of wideband CSI reports. TS 38.212 6.3.1.1.2, TS 36.212 5.2.3.3
#include "link/csi_fields.h"
#include "config/require.h"

#include <numeric>
#include <utility>

namespace gr::pucch {
namespace {

constexpr int cqi_bits = 4;
constexpr int spatial_cqi_bits = 3;
constexpr int rsrp_bits = 7;
constexpr int rsrp_step_bits = 4;

struct Field {
    const char* name; // Null for padding
    int n_bits;
};
using Fields = std::vector<Field>;

int bits_for(std::size_t n_values)
{
    int bits = 0;
    while ((std::size_t{ 1 } << bits) < n_values) {
        ++bits;
    }
    return bits;
}

int total_of(const Fields& fields)
{
    return std::accumulate(
        fields.begin(), fields.end(), 0, [](int sum, const Field& field) {
            return sum + field.n_bits;
        });
}

int pmi_bits(const CsiReport& report, std::size_t rank_index)
{
    return report.pmi_bits.empty() ? 0 : report.pmi_bits.at(rank_index);
}

// Table 6.3.1.1.2-7: the padding gives every rank the same size.
Fields nr_cqi_fields(const CsiReport& report, std::size_t rank_index, int size)
{
    const int rank = report.ranks.at(rank_index);
    Fields fields = { { "cri", report.cri_bits },
                      { "ri", bits_for(report.ranks.size()) },
                      { "li", report.layer_indicator ? std::min(2, bits_for(rank)) : 0 },
                      { nullptr, 0 },
                      { "pmi", pmi_bits(report, rank_index) },
                      { "cqi", cqi_bits },
                      { "cqi2", rank > 4 ? cqi_bits : 0 } };
    fields[3].n_bits = std::max(size - total_of(fields), 0);
    return fields;
}

// Table 6.3.1.1.2-8: the beams, the power of the first, and the others' steps below it.
Fields nr_rsrp_fields(const CsiReport& report, int size)
{
    const int n_beams = std::max(
        (size - rsrp_bits + rsrp_step_bits) / (report.cri_bits + rsrp_step_bits), 1);
    Fields fields(n_beams, { "cri", report.cri_bits });
    fields.push_back({ "rsrp_dbm", rsrp_bits });
    fields.insert(fields.end(), n_beams - 1, { "rsrp_dbm", rsrp_step_bits });
    return fields;
}

// Tables 5.2.3.3.1-1 and 5.2.3.3.1-2
Fields lte_cqi_fields(const CsiReport& report, std::size_t rank_index)
{
    const int pmi = pmi_bits(report, rank_index);
    return { { "cqi", cqi_bits },
             { "spatial_cqi",
               pmi > 0 && report.ranks.at(rank_index) > 1 ? spatial_cqi_bits : 0 },
             { "pmi", pmi } };
}

// `rank_index` matters only where NR's RI gives it; in LTE the size does.
Fields
fields_of(Standard standard, const CsiReport& report, std::size_t rank_index, int size)
{
    if (report.quantity == CsiQuantity::ri) {
        return { { "ri", size } };
    }
    if (report.quantity == CsiQuantity::rsrp) {
        return nr_rsrp_fields(report, size);
    }
    if (standard == Standard::nr) {
        return nr_cqi_fields(report, rank_index, size);
    }
    for (std::size_t i = 0; i < report.ranks.size(); ++i) {
        if (total_of(lte_cqi_fields(report, i)) == size) {
            return lte_cqi_fields(report, i);
        }
    }
    return lte_cqi_fields(report, 0);
}

int number_at(const std::uint8_t* bits, int count)
{
    return std::accumulate(
        bits, bits + count, 0, [](int number, int bit) { return 2 * number + bit; });
}

void add_value(const std::string& name, int number, CsiValues& values)
{
    const auto repeats =
        std::count_if(values.begin(), values.end(), [&](const auto& value) {
            return value.first == name || value.first.rfind(name + "_", 0) == 0;
        });
    values.emplace_back(repeats == 0 ? name : fmt::format("{}_{}", name, repeats + 1),
                        number);
}

// Nothing is added for an RI that names no allowed rank.
void read_report(Standard standard,
                 const CsiReport& report,
                 const std::uint8_t* bits,
                 int size,
                 CsiValues& values)
{
    const bool has_ri = standard == Standard::nr && report.quantity == CsiQuantity::cqi;
    const std::size_t rank_index =
        has_ri ? number_at(bits + report.cri_bits, bits_for(report.ranks.size())) : 0;
    if (rank_index >= report.ranks.size()) {
        return;
    }
    int strongest_dbm = 0;
    for (const Field& field : fields_of(standard, report, rank_index, size)) {
        const std::uint8_t* first = std::exchange(bits, bits + field.n_bits);
        if (field.name == nullptr || field.n_bits == 0) {
            continue;
        }
        int number = number_at(first, field.n_bits);
        if (field.name == std::string("ri")) {
            number = has_ri ? report.ranks[rank_index] : number + 1;
        } else if (field.name == std::string("rsrp_dbm")) { // TS 38.133 10.1.6.1
            number = field.n_bits == rsrp_bits ? strongest_dbm = number - 157
                                               : strongest_dbm - 2 * number;
        }
        add_value(field.name, number, values);
    }
}

} // namespace

void check_csi_fields(Standard standard, const CsiReport& report)
{
    if (report.quantity == CsiQuantity::none) {
        return;
    }
    if (report.quantity ==
        (standard == Standard::nr ? CsiQuantity::ri : CsiQuantity::rsrp)) {
        throw std::invalid_argument(
            "quantity is `ri` only in LTE, and `rsrp` only in NR");
    }
    for (const int size : report.csi_part1) {
        require_range(
            "csi_part1", size, 1, report.quantity == CsiQuantity::ri ? 3 : max_uci_bits);
        for (std::size_t i = 0; i < report.ranks.size(); ++i) {
            if (const int total = total_of(fields_of(standard, report, i, size));
                total != size) {
                refuse(
                    "csi_part1", size, fmt::format("{}, the bits of its fields", total));
            }
        }
    }
}

// Where a report may have several sizes, those of the ones before it are not known.
CsiValues
csi_values(const Carrier& carrier, const PucchConfig& config, const Pucch& pucch)
{
    CsiValues values;
    const std::uint8_t* bits = pucch.uci.csi_part1.data();
    int left = pucch.uci.size().csi_part1;
    for (const int index : pucch.reports) {
        const CsiReport& report = config.csi.at(index);
        const std::vector<int>& sizes = report.csi_part1;
        const int size =
            index == pucch.reports.back() || sizes.size() != 1 ? left : sizes.front();
        if (size > left || std::count(sizes.begin(), sizes.end(), size) == 0) {
            break;
        }
        if (report.quantity != CsiQuantity::none) {
            check_csi_fields(carrier.standard, report);
            read_report(carrier.standard, report, bits, size, values);
        }
        bits += size;
        left -= size;
    }
    return values;
}

} // namespace gr::pucch
