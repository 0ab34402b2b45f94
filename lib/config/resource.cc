// SPDX-License-Identifier: GPL-3.0-or-later
// The keys of a resource. Their limits are in resource_limits.cc.
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/variant_keys.h"

#include <array>

namespace gr::pucch {

template <>
struct Names<Format> {
    static constexpr std::array list = { "0",  "1",  "1a", "1b", "2",
                                         "2a", "2b", "3",  "4",  "5" };
};

template <>
struct Names<GroupHopping> {
    static constexpr std::array list = { "neither", "enable", "disable" };
};

// One key serves both standards: NR takes a name, LTE a truth value.
void parse(std::string_view key, const Value& value, GroupHopping& field)
{
    try {
        bool enabled = false;
        parse(key, value, enabled);
        field = enabled ? GroupHopping::on : GroupHopping::off;
    } catch (const std::invalid_argument&) {
        within("NR", [&] { parse<GroupHopping>(key, value, field); });
    }
}

template <>
std::optional<Value> to_value(const GroupHopping& field)
{
    return is_lte_switch(field) ? Value(field == GroupHopping::on)
                                : Value(name_of(field));
}

// A key that takes one channel or a list of them. `first` is null if the list has them
// all.
template <class Number, class List>
struct Channels {
    Number* first;
    List* rest;
};

void parse(std::string_view key,
           const Value& value,
           Channels<int, std::vector<int>>& field)
{
    parse(key, value, *field.rest);
    require_range<std::size_t>(
        fmt::format("length of {}", key), field.rest->size(), 1, 4);
    if (field.first != nullptr) {
        *field.first = field.rest->front();
        field.rest->erase(field.rest->begin());
    }
}

template <class Number, class List>
std::optional<Value> to_value(const Channels<Number, List>& field)
{
    std::vector<int> all = *field.rest;
    if (field.first != nullptr) {
        all.insert(all.begin(), *field.first);
    }
    return all.size() == 1 ? to_value(all.front()) : to_value(all);
}

namespace {

template <class R, class Visit>
void each_nr_key(R& resource, const Visit& visit)
{
    visit("start_symbol", resource.start_symbol);
    visit("n_symbols", resource.n_symbols);
    visit("start_prb", resource.start_prb);
    visit("second_hop_prb", resource.second_hop_prb);
    visit("initial_cyclic_shift", resource.initial_cyclic_shift);
    visit("occ_index", resource.occ_index);
    visit("occ_length", resource.occ_length);
    visit("hopping_id", resource.hopping_id);
    visit("scrambling_id", resource.scrambling_id);
    visit("dmrs_scrambling_id", resource.dmrs_scrambling_id);
    visit("additional_dmrs", resource.additional_dmrs);
    visit("pi2bpsk", resource.pi2bpsk);
    visit("max_code_rate", resource.max_code_rate);
    visit("inter_slot_hopping", resource.inter_slot_hopping);
    visit("bwp_start_prb", resource.bwp_start_prb);
    visit("bwp_n_prb", resource.bwp_n_prb);
    visit("interlace0", resource.interlace0);
    visit("interlace1", resource.interlace1);
    visit("dmrs_transform_precoding", resource.dmrs_transform_precoding);
    visit("sub_slot_symbols", resource.sub_slot_symbols);
    visit("dmrs_bundling", resource.dmrs_bundling);
    visit("bundling_slots", resource.bundling_slots);
    visit("hopping_interval", resource.hopping_interval);
    each_nr_variant(resource.variants, visit);
}

template <class R, class Visit>
void each_lte_key(R& resource, const Visit& visit)
{
    using Lists = Channels<std::remove_reference_t<decltype((resource.n_pucch))>,
                           std::remove_reference_t<decltype((resource.more_n_pucch))>>;
    Lists first_port{ &resource.n_pucch, &resource.more_n_pucch };
    Lists second_port{ nullptr, &resource.n_pucch_port1 };
    visit("n_pucch", first_port);
    visit("n_pucch_port1", second_port);
    visit("selection_table", resource.selection_table);
    visit("n_pucch_repeated", resource.n_pucch_repeated);
    visit("n_pucch_repeated_port1", resource.n_pucch_repeated_port1);
    visit("n_id_pucch", resource.n_id_pucch);
    visit("cdm_index", resource.cdm_index);
    visit("dmrs_cyclic_shift", resource.dmrs_cyclic_shift);
    visit("delta_ss", resource.delta_ss);
    visit("n_id_csh_dmrs", resource.n_id_csh_dmrs);
    visit("sequence_hopping", resource.sequence_hopping);
    visit("delta_shift", resource.delta_shift);
    visit("n_cs_an", resource.n_cs_an);
    visit("n_rb_cqi", resource.n_rb_cqi);
    visit("shortened", resource.shortened);
    each_lte_variant(resource.variants, visit);
}

template <class R, class Visit>
void each_key(R& resource, const Visit& visit)
{
    visit("format", resource.format);
    each_nr_key(resource, visit);
    each_lte_key(resource, visit);
    visit("n_prb", resource.n_prb);
    visit("n_slots", resource.n_slots);
    visit("group_hopping", resource.group_hopping);
    visit("rnti", resource.rnti);
    visit("period_slots", resource.period_slots);
    visit("offset_slots", resource.offset_slots);
}

// An SR resource takes these from its user, unless it gives them itself.
constexpr std::array cell_keys = { "delta_shift",   "n_cs_an",       "n_rb_cqi",
                                   "shortened",     "group_hopping", "hopping_id",
                                   "bwp_start_prb", "bwp_n_prb",     "n_id_pucch" };

} // namespace

Resource Resource::from_settings(const Settings& settings)
{
    Resource resource;
    Settings own = settings;
    Settings sr = take_nested(own, "sr_resource");
    read_settings("resource",
                  own,
                  [&](auto visit) { each_key(resource, visit); },
                  { "sr_resource", "variants" });
    if (own.count("format") == 0) {
        throw std::invalid_argument(fmt::format("a resource needs a format: one of {}",
                                                fmt::join(Names<Format>::list, ", ")));
    }
    if (!sr.empty()) {
        if (Settings deeper = sr; !take_nested(deeper, "sr_resource").empty()) {
            throw std::invalid_argument("an sr_resource cannot have an sr_resource");
        }
        for (const char* key : cell_keys) {
            if (own.count(key) != 0) {
                sr.emplace(key, own.at(key));
            }
        }
        resource.sr_resource = std::make_shared<Resource>(
            within("sr_resource", [&] { return from_settings(sr); }));
    }
    validate(resource);
    return resource;
}

std::map<std::string, std::optional<Value>> Resource::all_settings() const
{
    std::map<std::string, std::optional<Value>> all;
    each_key(*this, [&](const char* key, auto field) { all[key] = to_value(field); });
    return all;
}

Settings Resource::settings() const
{
    static const auto defaults = Resource().all_settings();
    static const auto in_order = [] {
        std::vector<std::optional<Value>> values;
        const Resource plain;
        each_key(plain, [&](const char* /*key*/, auto field) {
            values.push_back(to_value(field));
        });
        return values;
    }();
    Settings changed = { { "format", to_string(format) } };
    auto usual = in_order.begin();
    each_key(*this, [&](const char* key, auto field) {
        if (const auto value = to_value(field); value != *usual++) {
            changed[key] = *value;
        }
    });
    if (sr_resource) {
        Settings sr = sr_resource->settings();
        for (const char* key : cell_keys) {
            if (changed.count(key) != 0 && defaults.at(key)) {
                sr.emplace(key, *defaults.at(key));
            }
        }
        add_nested(changed, "sr_resource", sr);
    }
    return changed;
}

int Resource::length() const
{
    return n_symbols.value_or(format == Format::f0 || format == Format::f2 ? 1 : 14);
}

int Resource::slot_count() const
{
    if (!sub_slot_symbols || *sub_slot_symbols < 1) {
        return n_slots;
    }
    return (start_symbol / *sub_slot_symbols + n_slots - 1) / sub_slots_per_slot(*this) +
           1;
}

// TS 38.213 9.2.4 and 9.2.6
std::optional<int> Resource::repetition(SlotCount slot) const
{
    const int period = period_of(*this);
    const auto phase =
        static_cast<int>(((slot - offset_slots) % period + period) % period);
    return phase < slot_count() ? std::optional(phase) : std::nullopt;
}

std::string to_string(Format format) { return name_of(format); }

std::optional<std::string> setting_only_for(Standard standard, const Resource& resource)
{
    std::vector<std::string> keys;
    const auto collect = [&](const char* key, auto /*field*/) { keys.emplace_back(key); };
    const bool lte = standard == Standard::lte;
    lte ? each_lte_key(resource, collect) : each_nr_key(resource, collect);
    if (resource.group_hopping && is_lte_switch(*resource.group_hopping) == lte) {
        keys.emplace_back("group_hopping");
    }
    if (!lte && resource.format != Format::f4) {
        keys.emplace_back("n_prb");
    }
    if (!lte && !is_one_of(resource.format, { Format::f1a, Format::f1b })) {
        keys.emplace_back("n_slots");
    }
    if (lte ? is_one_of(
                  resource.format,
                  { Format::f1a, Format::f1b, Format::f2a, Format::f2b, Format::f5 })
            : resource.format == Format::f0) {
        keys.insert(keys.begin(), "format");
    }
    const Settings changed = resource.settings();
    for (const auto& key : keys) {
        if (const auto found = changed.find(key); found != changed.end()) {
            return fmt::format("{} = {}", key, to_text(found->second));
        }
    }
    return std::nullopt;
}

} // namespace gr::pucch
