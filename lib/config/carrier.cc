// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/layout.h"
#include "config/tdd.h"
#include "config/values.h"
#include <gnuradio/pucch/carrier.h>

#include <array>

namespace gr::pucch {

template <>
struct Names<Standard> {
    static constexpr std::array list = { "nr", "lte" };
};

template <>
struct Names<CyclicPrefix> {
    static constexpr std::array list = { "normal", "extended" };
};

namespace {

template <class C, class Visit>
void each_key(C& carrier, const Visit& visit)
{
    visit("standard", carrier.standard);
    visit("scs_khz", carrier.scs_khz);
    visit("n_prb", carrier.n_prb);
    visit("cyclic_prefix", carrier.cyclic_prefix);
    visit("cell_id", carrier.cell_id);
    visit("center_frequency_hz", carrier.center_frequency_hz);
    visit("half_subcarrier_shift", carrier.half_subcarrier_shift);
}

// These are left out of the settings while they have their defaults.
template <class C, class Visit>
void each_cell_key(C& carrier, const Visit& visit)
{
    visit("offset_to_carrier", carrier.offset_to_carrier);
    visit("bwp_start_prb", carrier.bwp_start_prb);
    visit("bwp_n_prb", carrier.bwp_n_prb);
}

void check_cell_keys(const Carrier& carrier)
{
    if (carrier.standard == Standard::lte) {
        each_cell_key(carrier, [](const char* key, auto field) {
            if (const auto value = to_value(field); value && to_text(*value) != "0") {
                refuse(key, to_text(*value), "no value on an LTE carrier");
            }
        });
    }
    require_range("offset_to_carrier", carrier.offset_to_carrier, 0, 2199);
    check_bandwidth_part(carrier.bwp_start_prb, carrier.bwp_n_prb, carrier.n_prb);
    within("tdd", [&] { check_tdd(carrier); });
}

} // namespace

Carrier Carrier::from_settings(const Settings& settings)
{
    Carrier carrier;
    Settings own = settings;
    carrier.tdd = within("tdd", [&] { return read_tdd(take_nested(own, "tdd")); });
    read_settings("carrier",
                  own,
                  [&](auto visit) {
                      each_key(carrier, visit);
                      each_cell_key(carrier, visit);
                  },
                  { "tdd" });
    validate(carrier);
    return carrier;
}

Settings Carrier::settings() const
{
    Settings all;
    each_key(*this, [&](const char* key, auto field) {
        if (const auto value = to_value(field)) {
            all[key] = *value;
        }
    });
    all.merge(changed_settings<Carrier>(
        *this, [](auto& carrier, auto visit) { each_cell_key(carrier, visit); }));
    add_nested(all, "tdd", settings_of(tdd));
    return all;
}

void require_slot(SlotCount slot)
{
    require_range<SlotCount>("slot", slot, 0, max_slot_count);
}

void validate(const Carrier& carrier)
{
    require_range("center_frequency_hz", carrier.center_frequency_hz, 0.0, 1e11);
    if (carrier.standard == Standard::lte) {
        require_range("scs_khz", carrier.scs_khz, 15, 15, " for LTE");
        require_range("n_prb", carrier.n_prb, 6, 110, " for an LTE carrier");
        require_range("cell_id", carrier.cell_id, 0, 503, " for LTE");
        check_cell_keys(carrier);
        return;
    }
    require_one_of("scs_khz", carrier.scs_khz, { 15, 30, 60, 120, 480, 960 });
    require_range("n_prb", carrier.n_prb, 1, 275, " for an NR carrier");
    require_range("cell_id", carrier.cell_id, 0, 1007, " for NR");
    // TS 38.211 Table 4.2-1
    if (carrier.cyclic_prefix == CyclicPrefix::extended && carrier.scs_khz != 60) {
        refuse("cyclic_prefix", "extended", "normal; NR extends it only at scs_khz = 60");
    }
    check_cell_keys(carrier);
}

} // namespace gr::pucch
