// SPDX-License-Identifier: GPL-3.0-or-later
// The keys of a phone's configuration. Their limits are in link/config_limits.cc.
#include "config/resource_keys.h"
#include <gnuradio/pucch/pucch_config.h>

#include <array>

namespace gr::pucch {

template <>
struct Names<CsiQuantity> {
    static constexpr std::array list = { "none", "cqi", "ri", "rsrp" };
};

namespace {

const auto each_set_key = [](auto& set, const auto& visit) {
    visit("resources", set.resources);
    visit("max_payload", set.max_payload);
};

const auto each_periodic_key = [](auto& periodic, const auto& visit) {
    visit("resource", periodic.resource);
    visit("period_slots", periodic.period_slots);
    visit("offset_slots", periodic.offset_slots);
    visit("resource_port1", periodic.resource_port1);
};

const auto each_sr_key = [](auto& sr, const auto& visit) {
    each_periodic_key(sr, visit);
    visit("period_symbols", sr.period_symbols);
};

const auto each_csi_key = [](auto& report, const auto& visit) {
    each_periodic_key(report, visit);
    visit("csi_part1", report.csi_part1);
    visit("csi_part2", report.csi_part2);
    visit("quantity", report.quantity);
    visit("cri_bits", report.cri_bits);
    visit("ranks", report.ranks);
    visit("pmi_bits", report.pmi_bits);
    visit("layer_indicator", report.layer_indicator);
};

const auto each_common_key = [](auto& common, const auto& visit) {
    visit("pucch_resource_common", common.pucch_resource_common);
    visit("n1_pucch_an", common.n1_pucch_an);
    visit("n_cce", common.n_cce);
    visit("srs_subframe_config", common.srs_subframe_config);
};

const auto each_harq_key = [](auto& harq, const auto& visit) {
    visit("n_slots", harq.n_slots);
    visit("n_pucch_repeated", harq.n_pucch_repeated);
    visit("n_pucch_repeated_port1", harq.n_pucch_repeated_port1);
    visit("two_ports", harq.two_ports);
    visit("multiplexing", harq.multiplexing);
    visit("n_pucch_port1", harq.n_pucch_port1);
    visit("with_csi", harq.with_csi);
};

const auto each_traffic_key = [](auto& traffic, const auto& visit) {
    visit("harq_ack", traffic.harq_ack);
    visit("sr", traffic.sr);
    visit("common", traffic.common);
};

const auto each_key = [](auto& config, const auto& visit) {
    visit("rnti", config.rnti);
    visit("multi_csi_resources", config.multi_csi_resources);
    visit("simultaneous_harq_ack_csi", config.simultaneous_harq_ack_csi);
    visit("max_harq_ack", config.max_harq_ack);
    visit("frame_is_known", config.frame_is_known);
};

// Takes out the entries under "`name`.", by their numbers.
std::map<int, Settings>
take_numbered(Settings& settings, const std::string& name, const char* shape)
{
    if (const auto plain = settings.find(name); plain != settings.end()) {
        if (to_text(plain->second) != "[]") {
            refuse(name, to_text(plain->second), shape);
        }
        settings.erase(plain);
    }
    std::map<int, Settings> entries;
    for (const auto& [key, value] : take_nested(settings, name)) {
        const std::size_t dot = key.find('.');
        if (dot == std::string::npos) {
            refuse(name, fmt::format("{{{}: {}}}", key, to_text(value)), shape);
        }
        int number = 0;
        parse(name, key.substr(0, dot), number);
        if (!entries[number].emplace(key.substr(dot + 1), value).second) {
            throw std::invalid_argument(fmt::format("{} has {} twice", name, number));
        }
    }
    return entries;
}

template <class T, class EachKey>
std::vector<T> take_list(Settings& settings,
                         const std::string& name,
                         const char* needed,
                         const EachKey& keys)
{
    std::vector<T> list;
    for (const auto& entry : take_numbered(settings, name, "a list of mappings")) {
        within(fmt::format("{}[{}]", name, entry.first), [&] {
            T& item = list.emplace_back();
            read_settings(name, entry.second, [&](auto visit) { keys(item, visit); });
            if (entry.second.count(needed) == 0) {
                throw std::invalid_argument(fmt::format("it needs '{}'", needed));
            }
        });
    }
    return list;
}

// The keys of `needed` stand in each entry, even at their defaults.
template <class T, class EachKey>
void add_list(Settings& settings,
              const std::string& name,
              const std::vector<T>& list,
              const Settings& needed,
              const EachKey& keys)
{
    for (std::size_t i = 0; i < list.size(); ++i) {
        Settings own = changed_settings(list[i], keys);
        own.insert(needed.begin(), needed.end());
        add_nested(settings, fmt::format("{}.{}", name, i), own);
    }
}

CommonConfig read_common(Settings settings)
{
    CommonConfig common;
    std::vector<std::string> known = { "group_hopping", "hopping_id",  "bwp_start_prb",
                                       "bwp_n_prb",     "delta_shift", "n_cs_an",
                                       "n_rb_cqi",      "n_id_pucch" };
    Settings cell = { { "format", std::string("1") } };
    for (const std::string& key : known) {
        cell.insert(settings.extract(key));
    }
    read_settings(
        "common", settings, [&](auto visit) { each_common_key(common, visit); }, known);
    common.cell = Resource::from_settings(cell);
    return common;
}

} // namespace

PucchConfig PucchConfig::from_settings(const Settings& settings)
{
    PucchConfig config;
    Settings own = settings;
    for (const auto& entry :
         take_numbered(own, "resources", "a mapping of ids to resources")) {
        config.resources[entry.first] =
            within(fmt::format("resource {}", entry.first),
                   [&] { return Resource::from_settings(entry.second); });
    }
    config.resource_sets =
        take_list<ResourceSet>(own, "resource_sets", "resources", each_set_key);
    config.sr = take_list<SrConfig>(own, "sr", "resource", each_sr_key);
    config.csi = take_list<CsiReport>(own, "csi", "resource", each_csi_key);
    config.common =
        within("common", [&] { return read_common(take_nested(own, "common")); });
    read_settings("harq", take_nested(own, "harq"), [&](auto visit) {
        each_harq_key(config.harq, visit);
    });
    read_settings("traffic", take_nested(own, "traffic"), [&](auto visit) {
        each_traffic_key(config.traffic, visit);
    });
    read_settings(
        "user",
        own,
        [&](auto visit) { each_key(config, visit); },
        { "resources", "resource_sets", "sr", "csi", "common", "harq", "traffic" });
    validate(config);
    return config;
}

Settings PucchConfig::settings() const
{
    Settings all = changed_settings(*this, each_key);
    for (const auto& [id, resource] : resources) {
        add_nested(all, fmt::format("resources.{}", id), resource.settings());
    }
    const Settings on_resource = { { "resource", std::int64_t{ 0 } } };
    add_list(all,
             "resource_sets",
             resource_sets,
             { { "resources", std::string("[]") } },
             each_set_key);
    add_list(all, "sr", sr, on_resource, each_sr_key);
    add_list(all, "csi", csi, on_resource, each_csi_key);
    add_nested(all, "common", changed_settings(common, each_common_key));
    add_nested(all, "common", common.cell.settings());
    all.erase("common.format");
    add_nested(all, "harq", changed_settings(harq, each_harq_key));
    add_nested(all, "traffic", changed_settings(traffic, each_traffic_key));
    return all;
}

} // namespace gr::pucch
