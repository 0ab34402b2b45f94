// SPDX-License-Identifier: GPL-3.0-or-later
// The keys of a TDD carrier, and which of its symbols are not downlink.
#include "config/tdd.h"
#include "config/values.h"

#include <array>
#include <cmath>

namespace gr::pucch {
namespace {

constexpr int normal_symbols = 14;

// TS 36.211 Table 4.2-2
constexpr std::array lte_subframes = { "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD",
                                       "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD",
                                       "DSUUUDSUUD" };

const auto each_pattern_key = [](auto& pattern, const auto& visit) {
    visit("period_ms", pattern.period_ms);
    visit("dl_slots", pattern.dl_slots);
    visit("dl_symbols", pattern.dl_symbols);
    visit("ul_slots", pattern.ul_slots);
    visit("ul_symbols", pattern.ul_symbols);
};

const auto each_key = [](auto& tdd, const auto& visit) {
    each_pattern_key(tdd.pattern, visit);
    visit("reference_scs_khz", tdd.reference_scs_khz);
    visit("subframe_assignment", tdd.subframe_assignment);
    visit("special_subframe", tdd.special_subframe);
};

int reference_scs_khz(const Carrier& carrier)
{
    return carrier.tdd.reference_scs_khz.value_or(carrier.scs_khz);
}

// In slots of the reference spacing.
int length_of(const Carrier& carrier, const TddPattern& pattern)
{
    return static_cast<int>(pattern.period_ms.value_or(0) * reference_scs_khz(carrier) /
                            15);
}

void check_pattern(const Carrier& carrier, const TddPattern& pattern)
{
    if (!pattern.period_ms) {
        throw std::invalid_argument("a pattern needs period_ms");
    }
    require_one_of("period_ms",
                   *pattern.period_ms,
                   { 0.5, 0.625, 1.0, 1.25, 2.0, 2.5, 3.0, 4.0, 5.0, 10.0 });
    const int length = length_of(carrier, pattern);
    if (15 * length != *pattern.period_ms * reference_scs_khz(carrier)) {
        refuse("period_ms",
               *pattern.period_ms,
               fmt::format("whole slots of {} kHz", reference_scs_khz(carrier)));
    }
    require_range("dl_slots", pattern.dl_slots, 0, length);
    require_range(
        "ul_slots", pattern.ul_slots, 0, length - pattern.dl_slots, " in this period");
    const int left = normal_symbols * (length - pattern.dl_slots - pattern.ul_slots);
    require_range(
        "dl_symbols", pattern.dl_symbols, 0, std::min(normal_symbols - 1, left));
    require_range("ul_symbols",
                  pattern.ul_symbols,
                  0,
                  std::min(normal_symbols - 1, left - pattern.dl_symbols));
}

// `symbol` counts those of the reference spacing and the normal prefix, within the
// period.
bool is_downlink(const Carrier& carrier, int symbol)
{
    const int first_length = normal_symbols * length_of(carrier, carrier.tdd.pattern);
    const TddPattern& pattern =
        symbol < first_length ? carrier.tdd.pattern : carrier.tdd.pattern2;
    return (symbol < first_length ? symbol : symbol - first_length) <
           normal_symbols * pattern.dl_slots + pattern.dl_symbols;
}

} // namespace

Tdd read_tdd(Settings settings)
{
    Tdd tdd;
    const Settings second = take_nested(settings, "pattern2");
    read_settings(
        "tdd", settings, [&](auto visit) { each_key(tdd, visit); }, { "pattern2" });
    read_settings(
        "pattern2", second, [&](auto visit) { each_pattern_key(tdd.pattern2, visit); });
    return tdd;
}

Settings settings_of(const Tdd& tdd)
{
    Settings settings = changed_settings(tdd, each_key);
    add_nested(settings, "pattern2", changed_settings(tdd.pattern2, each_pattern_key));
    return settings;
}

void check_tdd(const Carrier& carrier)
{
    const Tdd& tdd = carrier.tdd;
    const Settings given = settings_of(tdd);
    const bool is_lte = carrier.standard == Standard::lte;
    for (const auto& [key, value] : given) {
        if (is_lte != (key == "subframe_assignment" || key == "special_subframe")) {
            refuse(key,
                   to_text(value),
                   is_lte ? "no value for LTE, which takes subframe_assignment"
                          : "no value for NR, which takes period_ms and dl_slots");
        }
    }
    if (given.empty()) {
        return;
    }
    if (is_lte) {
        if (!tdd.subframe_assignment) {
            throw std::invalid_argument("LTE needs subframe_assignment");
        }
        require_range("subframe_assignment", *tdd.subframe_assignment, 0, 6);
        require_range("special_subframe", tdd.special_subframe.value_or(0), 0, 10);
        return;
    }
    require_one_of(
        "reference_scs_khz", reference_scs_khz(carrier), { 15, 30, 60, 120, 480, 960 });
    require_range("reference_scs_khz", reference_scs_khz(carrier), 15, carrier.scs_khz);
    check_pattern(carrier, tdd.pattern);
    if (!changed_settings(tdd.pattern2, each_pattern_key).empty()) {
        within("pattern2", [&] { check_pattern(carrier, tdd.pattern2); });
    }
    if (2 * carrier.slots_per_frame() % carrier.tdd_period_slots() != 0) {
        refuse("period_ms",
               carrier.tdd_period_slots() * 1e3 * carrier.slot_duration_s(),
               "a period, of both patterns together, that divides 20 ms");
    }
}

int Carrier::tdd_period_slots() const
{
    if (!is_tdd() || standard == Standard::lte) {
        return is_tdd() ? slots_per_frame() : 1;
    }
    return (length_of(*this, tdd.pattern) + length_of(*this, tdd.pattern2)) * scs_khz /
           reference_scs_khz(*this);
}

// TS 38.213 11.1 and 11.1.1: a symbol with the extended prefix is downlink if the last
// normal one that it overlaps is.
std::uint32_t Carrier::uplink_symbols(SlotCount slot) const
{
    const int length = symbols_per_slot();
    const std::uint32_t all = (1U << length) - 1;
    if (!is_tdd()) {
        return all;
    }
    const int period = tdd_period_slots();
    const auto place = static_cast<int>((slot % period + period) % period);
    if (tdd.subframe_assignment) {
        return lte_subframes.at(*tdd.subframe_assignment)[place] == 'U' ? all : 0;
    }
    std::uint32_t symbols = 0;
    for (int l = 0; l < length; ++l) {
        const int normal =
            normal_symbols * place + (normal_symbols * (l + 1) - 1) / length;
        symbols |=
            is_downlink(*this, normal * reference_scs_khz(*this) / scs_khz) ? 0 : 1U << l;
    }
    return symbols;
}

} // namespace gr::pucch
