// SPDX-License-Identifier: GPL-3.0-or-later
// What a phone's configuration may be.
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/schedule.h"
#include "config/values.h"
#include "link/csi_fields.h"
#include "link/link.h"
#include "lte/procedure.h"
#include "nr/nr.h"

namespace gr::pucch {
namespace {

template <class T, class Check>
void check_each(const char* name,
                const std::vector<T>& list,
                std::size_t most,
                const Check& check)
{
    require_range<std::size_t>(
        fmt::format("number of entries of {}", name), list.size(), 0, most);
    for (std::size_t i = 0; i < list.size(); ++i) {
        within(fmt::format("{}[{}]", name, i), [&] { check(list[i]); });
    }
}

void check_period(const Periodic& periodic)
{
    require_range("resource", periodic.resource, 0, 4095);
    require_range("period_slots", periodic.period_slots, 1, max_period_slots);
    require_range("offset_slots",
                  periodic.offset_slots,
                  0,
                  periodic.period_slots - 1,
                  fmt::format(" with period_slots = {}", periodic.period_slots));
}

void check_sr(const SrConfig& sr)
{
    check_period(sr);
    if (sr.period_symbols) {
        require_one_of("period_symbols", *sr.period_symbols, { 2, 6, 7 });
        require_range("period_slots", sr.period_slots, 1, 1, " with period_symbols");
    }
}

void check_numbers(const char* key,
                   const std::vector<int>& list,
                   std::size_t fewest,
                   std::size_t most,
                   int low,
                   int high)
{
    require_range(fmt::format("length of {}", key), list.size(), fewest, most);
    for (const int number : list) {
        require_range(key, number, low, high);
    }
}

void check_report(const CsiReport& report)
{
    check_period(report);
    if (report.csi_part1.empty()) {
        throw std::invalid_argument("it needs 'csi_part1', the number of its bits");
    }
    check_numbers("csi_part1", report.csi_part1, 1, 64, 1, max_uci_bits);
    require_range("csi_part2", report.csi_part2, 0, max_uci_bits);
    require_range("cri_bits", report.cri_bits, 0, 7);
    check_numbers("ranks", report.ranks, 1, 8, 1, 8);
    if (!report.pmi_bits.empty()) {
        check_numbers(
            "pmi_bits", report.pmi_bits, report.ranks.size(), report.ranks.size(), 0, 30);
    }
}

// Its RNTI and its occasions are the phone's.
void check_resource(int id, const Resource& resource)
{
    require_range("id", id, 0, 127);
    validate(resource);
    for (const auto& [key, value] : resource.settings()) {
        if (key == "period_slots" || key == "offset_slots" ||
            key == "sr_resource.format") {
            refuse(
                key, to_text(value), "no value here: `sr` and `csi` give the occasions");
        }
    }
}

const Resource& named(const PucchConfig& config, int id, bool is_short)
{
    const auto found = config.resources.find(id);
    if (found == config.resources.end()) {
        refuse("resource", id, "an id that stands in `resources`");
    }
    if (is_one_of(found->second.format, { Format::f0, Format::f1 }) != is_short) {
        refuse("resource",
               id,
               is_short ? "one of format 0 or 1" : "one of format 2, 3 or 4");
    }
    return found->second;
}

void refuse_keys(const PucchConfig& config,
                 std::initializer_list<const char*> starts,
                 const char* standard)
{
    for (const auto& [key, value] : config.settings()) {
        for (const std::string start : starts) {
            if (key.find(start) != std::string::npos) {
                throw std::invalid_argument(
                    fmt::format("{} is not allowed on an {} carrier",
                                start.substr(0, start.find('.')),
                                standard));
            }
        }
    }
}

void check_nr(const Carrier& carrier, const PucchConfig& config)
{
    refuse_keys(
        config,
        { "n1_pucch_an", "n_cce", "srs_subframe_config", "harq.", "resource_port1" },
        "NR");
    Carrier paired = carrier; // A resource without room is never chosen
    paired.tdd = {};
    for (const auto& entry : config.resources) {
        within(fmt::format("resource {}", entry.first),
               [&] { validate(paired, entry.second); });
    }
    check_each("resource_sets", config.resource_sets, 4, [&](const ResourceSet& set) {
        for (const int id : set.resources) {
            named(config, id, &set == config.resource_sets.data());
        }
    });
    check_each("sr", config.sr, 8, [&](const SrConfig& sr) {
        named(config, sr.resource, true);
    });
    check_each("multi_csi_resources", config.multi_csi_resources, 2, [&](int id) {
        named(config, id, false);
    });
    check_each("csi", config.csi, 32, [&](const CsiReport& report) {
        const Resource resource = fitted(carrier, named(config, report.resource, false));
        const int least =
            *std::min_element(report.csi_part1.begin(), report.csi_part1.end());
        nr::require_capacity(resource, { 0, 0, least, report.csi_part2 });
    });
    within("common", [&] {
        validate(paired, config.common.cell);
        for (int r = 0; r < 16 && config.common.pucch_resource_common; ++r) {
            validate(paired,
                     nr::common_resource(carrier,
                                         config.common.cell,
                                         *config.common.pucch_resource_common,
                                         r));
        }
    });
    if (config.resource_sets.empty() && config.sr.empty() && config.csi.empty() &&
        !config.common.pucch_resource_common) {
        throw std::invalid_argument("it can send nothing: expected resource_sets, sr, "
                                    "csi, or pucch_resource_common in `common`");
    }
}

// TS 36.213 10.1.2.2: the ARI has two bits.
void check_lte_sets(const Carrier& carrier, const PucchConfig& config)
{
    for (const auto& entry : config.resources) {
        within(fmt::format("resource {}", entry.first),
               [&] { validate(carrier, lte::resource_of(config, entry.first)); });
    }
    check_each("resource_sets", config.resource_sets, 3, [&](const ResourceSet& set) {
        check_numbers("resources", set.resources, 1, 4, 0, 127);
        const bool is_first = &set == config.resource_sets.data();
        for (const int id : set.resources) {
            const auto found = config.resources.find(id);
            if (found == config.resources.end()) {
                refuse("resource", id, "an id that stands in `resources`");
            }
            const Resource& resource = found->second;
            const bool selects = resource.format == Format::f1b &&
                                 resource.more_n_pucch.size() <= 1 &&
                                 config.resource_sets.size() == 1 && !carrier.is_tdd();
            if (const auto own = static_cast<int>(resource.more_n_pucch.size()) + 1;
                selects) {
                require_range("max_payload",
                              set.max_payload.value_or(2 * own),
                              own + 1,
                              own + 2,
                              ", the codewords of both cells");
            }
            if (is_first ? !selects && resource.format != Format::f3
                         : resource.format < Format::f4) {
                refuse("resource",
                       id,
                       is_first ? "one of format 3, or in the only set of an FDD phone "
                                  "1b with one or two channels"
                                : "one of format 4 or 5");
            }
        }
        if (set.max_payload && config.resource_sets.size() > 1) {
            require_range("max_payload",
                          *set.max_payload,
                          22,
                          max_uci_bits,
                          ", since formats 4 and 5 take over from 23 bits");
        }
    });
}

// TS 36.213 10.1.3 and 10.1.4
void check_harq(const Carrier& carrier, const PucchConfig& config)
{
    const HarqConfig& harq = config.harq;
    check_lte_fit(
        carrier,
        lte::harq_resource(config, Format::f1a, config.common.n1_pucch_an.value_or(0)));
    // Any channel that no repetition can have stands in for the first.
    validate(lte::harq_resource(config, Format::f1a, 4094));
    if (harq.n_slots > 1 && (!harq.n_pucch_repeated ||
                             harq.two_ports != harq.n_pucch_repeated_port1.has_value())) {
        throw std::invalid_argument("n_slots above 1 needs n_pucch_repeated, and with "
                                    "two_ports also n_pucch_repeated_port1");
    }
    if (harq.n_slots > 1 && (harq.multiplexing || !config.resource_sets.empty() ||
                             config.common.srs_subframe_config)) {
        refuse("n_slots",
               harq.n_slots,
               "1 with multiplexing, resource_sets or srs_subframe_config");
    }
    if (harq.multiplexing &&
        (carrier.tdd.subframe_assignment.value_or(5) == 5 ||
         harq.multiplexing == SelectionTable::fdd || !config.resource_sets.empty())) {
        refuse("multiplexing",
               name_of(*harq.multiplexing),
               "tdd or tdd_rel10, without resource_sets, on a TDD carrier whose "
               "subframe_assignment is not 5");
    }
    if (!harq.n_pucch_port1.empty()) {
        check_numbers("n_pucch_port1", harq.n_pucch_port1, 2, 4, 0, 2047);
    }
}

void check_lte(const Carrier& carrier, const PucchConfig& config)
{
    refuse_keys(
        config,
        { "multi_csi_resources", "pucch_resource_common", "period_symbols", "csi_part2" },
        "LTE");
    if (!config.common.n1_pucch_an) {
        throw std::invalid_argument("an LTE user needs n1_pucch_an in `common`");
    }
    check_lte_sets(carrier, config);
    if (config.resource_sets.size() < 2) {
        require_range("max_harq_ack",
                      config.max_harq_ack.value_or(2),
                      1,
                      lte::most_harq_ack_bits(config),
                      " for this LTE phone");
    }
    within("common", [&] {
        validate(carrier,
                 lte::resource_of(config, Format::f1a, *config.common.n1_pucch_an));
        require_range("srs_subframe_config",
                      config.common.srs_subframe_config.value_or(0),
                      0,
                      carrier.is_tdd() ? 13 : 14);
    });
    within("harq", [&] { check_harq(carrier, config); });
    check_each("sr", config.sr, 1, [&](const SrConfig& sr) {
        validate(carrier,
                 lte::resource_of(config, Format::f1, sr.resource, sr.resource_port1));
    });
    check_each("csi", config.csi, 32, [&](const CsiReport& report) {
        if (const Resource& cell = config.common.cell;
            cell.n_rb_cqi + cell.n_cs_an == 0) {
            refuse("n_rb_cqi",
                   0,
                   "at least 1 in a cell with CQI reports, or n_cs_an above 0");
        }
        const int most =
            *std::max_element(report.csi_part1.begin(), report.csi_part1.end());
        const Link trial(
            carrier,
            lte::resource_of(config, Format::f2, report.resource, report.resource_port1),
            { 0, 0, most });
    });
}

} // namespace

void validate(const PucchConfig& config)
{
    require_range("rnti", config.rnti, 0, 65535);
    for (const auto& entry : config.resources) {
        within(fmt::format("resource {}", entry.first),
               [&] { check_resource(entry.first, entry.second); });
    }
    check_each("resource_sets", config.resource_sets, 4, [&](const ResourceSet& set) {
        const bool is_first = &set == config.resource_sets.data();
        check_numbers(
            "resources", set.resources, is_first ? 0 : 1, is_first ? 32 : 8, 0, 127);
        require_range(
            "max_payload", set.max_payload.value_or(3), is_first ? 2 : 3, max_uci_bits);
    });
    check_each("sr", config.sr, 8, check_sr);
    check_each("csi", config.csi, 32, check_report);
    require_range("max_harq_ack", config.max_harq_ack.value_or(1), 1, max_uci_bits);
    within("common", [&] {
        require_range("pucch_resource_common",
                      config.common.pucch_resource_common.value_or(0),
                      0,
                      15);
        require_range("n1_pucch_an", config.common.n1_pucch_an.value_or(0), 0, 2047);
        require_range("n_cce", config.common.n_cce.value_or(1), 1, 100);
    });
    within("traffic", [&] {
        check_numbers("harq_ack", config.traffic.harq_ack, 0, 256, 1, max_uci_bits);
        require_range("sr", config.traffic.sr, 0.0, 1.0);
        require_range("common", config.traffic.common, 0.0, 1.0);
    });
}

void validate(const Carrier& carrier, const PucchConfig& config)
{
    validate(carrier);
    validate(config);
    carrier.standard == Standard::lte ? check_lte(carrier, config)
                                      : check_nr(carrier, config);
    check_each("csi", config.csi, 32, [&](const CsiReport& report) {
        check_csi_fields(carrier.standard, report);
    });
}

} // namespace gr::pucch
