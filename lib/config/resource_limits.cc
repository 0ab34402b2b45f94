// SPDX-License-Identifier: GPL-3.0-or-later
// What the standards allow a resource to be. LTE's own keys are in lte_limits.cc.
#include "config/layout.h"
#include "config/resource_keys.h"
#include "config/schedule.h"
#include "config/values.h"

namespace gr::pucch {
namespace {

constexpr int max_nr_prb = 275;


std::string for_format(const Resource& resource)
{
    return " for format " + to_string(resource.format);
}

void check_nr_symbols(const Resource& resource, int symbols_per_slot)
{
    const bool is_short = is_one_of(resource.format, { Format::f0, Format::f2 });
    const int least = is_short ? 1 : 4;
    if (const int room = symbols_per_slot - resource.start_symbol;
        !resource.n_symbols && room >= least && room < resource.length()) {
        refuse(
            "n_symbols",
            fmt::format("{}, the default,", resource.length()),
            fmt::format(
                "{} to {} with start_symbol = {}", least, room, resource.start_symbol));
    }
    require_range("n_symbols",
                  resource.length(),
                  least,
                  is_short ? 2 : symbols_per_slot,
                  for_format(resource));
    require_range("start_symbol",
                  resource.start_symbol,
                  0,
                  symbols_per_slot - resource.length(),
                  fmt::format(" with n_symbols = {} in a slot of {}",
                              resource.length(),
                              symbols_per_slot));
    if (const auto length = resource.sub_slot_symbols) { // TS 38.213 9.2.1
        require_one_of("sub_slot_symbols", *length, { 2, 6, 7 });
        if (resource.start_symbol % *length + resource.length() > *length) {
            refuse(
                "n_symbols",
                resource.length(),
                fmt::format("no more than remain of the sub-slot from start_symbol = {}",
                            resource.start_symbol));
        }
    }
}

// TS 38.213 9.2.1
void check_interlaces(const Resource& resource)
{
    require_unused_unless(
        resource, "interlace0", { Format::f0, Format::f1, Format::f2, Format::f3 });
    require_unused_unless(resource, "interlace1", { Format::f2, Format::f3 });
    if (resource.interlace1 &&
        (!resource.interlace0 || resource.interlace1 == resource.interlace0 ||
         resource.occ_length)) {
        refuse("interlace1",
               *resource.interlace1,
               "another than interlace0, and no occ_length beside it");
    }
    if (resource.interlace0 && resource.second_hop_prb) {
        refuse("second_hop_prb", *resource.second_hop_prb, "no value with interlace0");
    }
}

void check_interlaces(const Carrier& carrier, const Resource& resource)
{
    require_one_of("scs_khz", carrier.scs_khz, { 15, 30 }, " with interlace0");
    for (const auto& [key, interlace] :
         { std::pair("interlace0", resource.interlace0),
           std::pair("interlace1", resource.interlace1) }) {
        Resource one = resource;
        one.format = Format::f2;
        one.interlace0 = interlace.value_or(resource.interlace0.value_or(0));
        one.interlace1.reset();
        require_range(key, interlace.value_or(0), 0, interlace_count(carrier) - 1);
        if (const auto count = interlaced_prbs(carrier, one).size();
            count < 10 || count > 11) {
            refuse(
                "n_prb",
                resource.n_prb,
                fmt::format("the width of an RB set that has 10 or 11 PRBs of {}, not {}",
                            key,
                            count));
        }
    }
}

void check_nr_prbs(const Resource& resource, int carrier_prbs)
{
    if (is_one_of(resource.format, { Format::f3, Format::f4 }) &&
        !resource.interlace0) { // TS 38.211 6.3.2.6.3
        require_one_of("n_prb",
                       resource.n_prb,
                       { 1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16 },
                       for_format(resource));
    }
    require_range("n_prb",
                  resource.n_prb,
                  1,
                  resource.interlace0 ? carrier_prbs : std::min(16, carrier_prbs));
    const int last = carrier_prbs - resource.n_prb;
    const auto context = fmt::format(" for {} of {} PRBs", resource.n_prb, carrier_prbs);
    require_range("start_prb", resource.start_prb, 0, last, context);
    if (resource.second_hop_prb) {
        require_range("second_hop_prb", *resource.second_hop_prb, 0, last, context);
        if (resource.length() == 1 && !resource.inter_slot_hopping) {
            refuse("second_hop_prb",
                   *resource.second_hop_prb,
                   "no value with n_symbols = 1, since one symbol cannot hop");
        }
    }
}

void check_nr_codes(const Resource& resource)
{
    if (resource.variants.cyclic_shift_hopping !=
        Variants::CyclicShiftHopping::per_slot) {
        require_unused_unless(
            resource, "initial_cyclic_shift", { Format::f0, Format::f1 });
    }
    if (!resource.interlace0 || resource.format < Format::f2) {
        require_unused_unless(resource, "occ_index", { Format::f1, Format::f4 });
        require_unused_unless(resource, "occ_length", { Format::f4 });
    }
    require_range("initial_cyclic_shift", resource.initial_cyclic_shift, 0, 11);
    if (resource.format == Format::f1) {
        require_range("occ_index",
                      resource.occ_index,
                      0,
                      format1_cover_count(resource) - 1,
                      fmt::format(" for {} symbols {} hopping",
                                  resource.length(),
                                  resource.hops_within_slot() ? "with" : "without"));
    } else {
        const int length =
            resource.occ_length.value_or(resource.format == Format::f4 ? 2 : 1);
        require_one_of("occ_length", resource.occ_length.value_or(2), { 2, 4 });
        require_range("occ_index",
                      resource.occ_index,
                      0,
                      length - 1,
                      fmt::format(" with occ_length = {}", length));
    }
    require_range("hopping_id", resource.hopping_id.value_or(0), 0, 1023);
    require_range("scrambling_id", resource.scrambling_id.value_or(0), 0, 1023);
    require_range(
        "dmrs_scrambling_id", resource.dmrs_scrambling_id.value_or(0), 0, 65535);
}

void check_nr_coding(const Resource& resource)
{
    require_unused_unless(resource, "additional_dmrs", { Format::f3, Format::f4 });
    require_unused_unless(
        resource, "dmrs_transform_precoding", { Format::f3, Format::f4 });
    if (resource.format == Format::f4 && resource.n_prb > 1 && resource.pi2bpsk &&
        !resource.dmrs_transform_precoding) { // TS 38.211 6.4.1.3.3.1
        refuse(
            "pi2bpsk",
            true,
            "false on several PRBs of format 4, unless dmrs_transform_precoding is set");
    }
    require_unused_unless(resource, "pi2bpsk", { Format::f3, Format::f4 });
    require_unused_unless(
        resource, "max_code_rate", { Format::f2, Format::f3, Format::f4 });
    if (resource.max_code_rate) { // TS 38.213 Table 9.2.5.2-1
        require_one_of("max_code_rate",
                       *resource.max_code_rate,
                       { 0.08, 0.15, 0.25, 0.35, 0.45, 0.6, 0.8 });
    }
}

// TS 38.213 9.2.6
void check_nr_repetition(const Resource& resource)
{
    require_one_of("n_slots", resource.n_slots, { 1, 2, 4, 8 });
    if (resource.inter_slot_hopping &&
        (resource.n_slots == 1 || !resource.second_hop_prb)) {
        refuse("inter_slot_hopping",
               true,
               "false, unless n_slots is above 1 and second_hop_prb is set");
    }
    require_unused_unless(
        resource, "dmrs_bundling", { Format::f1, Format::f3, Format::f4 });
    if (resource.dmrs_bundling && (resource.n_slots == 1 || resource.sub_slot_symbols ||
                                   resource.hops_within_slot())) {
        refuse("dmrs_bundling",
               true,
               "false, unless n_slots is above 1 in whole slots that do not hop within");
    }
    for (const auto& [key, count] :
         { std::pair("bundling_slots", resource.bundling_slots),
           std::pair("hopping_interval", resource.hopping_interval) }) {
        if (count && !resource.dmrs_bundling) {
            refuse(key, *count, "no value without dmrs_bundling");
        }
    }
    require_range("bundling_slots", resource.bundling_slots.value_or(2), 2, 8);
    require_one_of(
        "hopping_interval", resource.hopping_interval.value_or(2), { 2, 4, 5, 10 });
}

void check_nr(const Resource& resource, int symbols_per_slot, int carrier_prbs)
{
    check_nr_symbols(resource, symbols_per_slot);
    check_interlaces(resource);
    check_nr_prbs(resource, carrier_prbs);
    check_nr_repetition(resource);
    check_nr_codes(resource);
    check_nr_coding(resource);
}

void check_timing(const Resource& resource)
{
    const int period = period_of(resource);
    require_range("period_slots", period, resource.slot_count(), max_period_slots);
    // Back-to-back repetitions may name any slot in which one of them starts.
    const bool any_start = !resource.period_slots && resource.slot_count() > 1;
    require_range("offset_slots",
                  resource.offset_slots,
                  0,
                  (any_start ? max_period_slots : period) - 1,
                  fmt::format(" with period_slots = {}", period));
}

auto channel_of(const Resource& resource)
{
    return std::tuple(resource.format == Format::f0,
                      resource.start_symbol,
                      resource.length(),
                      resource.start_prb,
                      resource.second_hop_prb,
                      resource.initial_cyclic_shift,
                      resource.occ_index,
                      resource.hopping_id,
                      resource.interlace0,
                      resource.n_pucch);
}

// TS 38.213 9.2.5.1 and TS 36.213 7.3
void check_sr_resource(const Resource& resource)
{
    const Resource& sr = *resource.sr_resource;
    if (!is_one_of(resource.format, { Format::f1, Format::f1a, Format::f1b })) {
        refuse("format", to_string(resource.format), "1, 1a or 1b with an sr_resource");
    }
    within("sr_resource", [&] {
        if (!is_one_of(sr.format, { Format::f0, Format::f1, resource.format })) {
            refuse("format", to_string(sr.format), "1, or in NR 0");
        }
        if (sr.sr_resource) {
            throw std::invalid_argument("it cannot have an sr_resource of its own");
        }
        validate(sr);
        if (channel_of(sr) == channel_of(resource)) {
            throw std::invalid_argument(
                "it is the user's own resource, so an SR would not show: give it another "
                "PRB, cyclic shift or cover, or in LTE another n_pucch");
        }
    });
}

// Both standards have this key, with different values.
const char* hint_for(const std::string& setting, Standard wanted)
{
    if (setting.rfind("group_hopping", 0) != 0) {
        return "";
    }
    return wanted == Standard::lte ? "; expected true or false"
                                   : "; expected neither, enable or disable";
}

} // namespace

void require_unused_unless(const Resource& resource,
                           const char* key,
                           std::initializer_list<Format> formats)
{
    if (is_one_of(resource.format, formats)) {
        return;
    }
    const Settings changed = resource.settings();
    if (const auto found = changed.find(key); found != changed.end()) {
        std::vector<std::string> names;
        for (const Format format : formats) {
            names.push_back(to_string(format));
        }
        refuse(key,
               to_text(found->second),
               fmt::format("no value{}; it applies to format {}",
                           for_format(resource),
                           fmt::join(names, ", ")));
    }
}

void validate(const Resource& resource)
{
    const auto nr = setting_only_for(Standard::nr, resource);
    const auto lte = setting_only_for(Standard::lte, resource);
    if (nr && lte) {
        throw std::invalid_argument(fmt::format(
            "{} is for NR and {} is for LTE: a resource takes the keys of one{}{}",
            *nr,
            *lte,
            hint_for(*nr, Standard::lte),
            hint_for(*lte, Standard::nr)));
    }
    if (nr) {
        check_nr(resource, 14, max_nr_prb);
    }
    check_lte(resource);
    check_variants(resource);
    require_range("rnti", resource.rnti, 0, 65535);
    check_timing(resource);
    if (resource.sr_resource) {
        check_sr_resource(resource);
    }
}

void validate(const Carrier& carrier, const Resource& resource)
{
    validate(carrier);
    const bool lte = carrier.standard == Standard::lte;
    if (const auto foreign =
            setting_only_for(lte ? Standard::nr : Standard::lte, resource)) {
        throw std::invalid_argument(
            fmt::format("{} is not allowed on an {} carrier: it is for {}{}",
                        *foreign,
                        lte ? "LTE" : "NR",
                        lte ? "NR" : "LTE",
                        hint_for(*foreign, carrier.standard)));
    }
    validate(resource);
    if (lte) {
        check_lte_fit(carrier, resource);
    } else {
        check_bandwidth_part(
            resource.bwp_start_prb.value_or(0), resource.bwp_n_prb, carrier.n_prb);
        check_nr(fitted(carrier, resource),
                 carrier.symbols_per_slot(),
                 bandwidth_part(carrier, resource).n_prb);
        if (resource.interlace0) {
            check_interlaces(carrier, resource);
        }
        if (resource.sub_slot_symbols) {
            require_one_of("sub_slot_symbols",
                           *resource.sub_slot_symbols,
                           { 2, carrier.symbols_per_slot() / 2 },
                           " with this prefix");
            check_timing(fitted(carrier, resource));
        }
    }
    check_room(carrier, fitted(carrier, resource));
    if (resource.sr_resource) {
        within("sr_resource", [&] { validate(carrier, *resource.sr_resource); });
    }
}

} // namespace gr::pucch
