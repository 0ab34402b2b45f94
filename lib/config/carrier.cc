// SPDX-License-Identifier: GPL-3.0-or-later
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

} // namespace

Carrier Carrier::from_settings(const Settings& settings)
{
    Carrier carrier;
    read_settings("carrier", settings, [&](auto visit) { each_key(carrier, visit); });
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
        return;
    }
    require_one_of("scs_khz", carrier.scs_khz, { 15, 30, 60, 120 });
    require_range("n_prb", carrier.n_prb, 1, 275, " for an NR carrier");
    require_range("cell_id", carrier.cell_id, 0, 1007, " for NR");
    // TS 38.211 Table 4.2-1
    if (carrier.cyclic_prefix == CyclicPrefix::extended && carrier.scs_khz != 60) {
        refuse("cyclic_prefix", "extended", "normal; NR extends it only at scs_khz = 60");
    }
}

} // namespace gr::pucch
