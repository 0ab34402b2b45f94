// SPDX-License-Identifier: GPL-3.0-or-later
// The limits of the impairments' keys.
#include "config/values.h"
#include "sim/impairment_keys.h"
#include "sim/levels.h"

namespace gr::pucch {
namespace {

void require_one_each(
    const char* key, const std::vector<double>& list, int n_rx, double low, double high)
{
    if (!list.empty() && static_cast<int>(list.size()) != n_rx) {
        refuse(
            key,
            fmt::format("[{}]", fmt::join(list, ", ")),
            fmt::format("a list with one number for each antenna, and n_rx is {}", n_rx));
    }
    for (const double value : list) {
        require_range(key, value, low, high);
    }
}

template <class T>
void require_level(const char* key,
                   const std::optional<T>& detail,
                   const char* level_key,
                   const std::optional<double>& level)
{
    if (detail && !level) {
        refuse(key, *detail, fmt::format("no value, since {} is not set", level_key));
    }
}

} // namespace

Settings Impairments::settings() const
{
    Settings given;
    each_impairment_key(*this, [&](const char* key, const auto& field) {
        if (const auto value = to_value(field)) {
            given[key] = *value;
        }
    });
    return given;
}

void validate(const Impairments& impairments, int n_rx)
{
    const Impairments& with = impairments;
    require_one_each("antenna_gain_db", with.antenna_gain_db, n_rx, -200, 100);
    require_one_each("extra_noise_db", with.extra_noise_db, n_rx, 0, 100);
    require_range("interferer_db", with.interferer_db.value_or(0), -100.0, 100.0);
    require_range("tone_db", with.tone_db.value_or(0), -100.0, 100.0);
    require_range("tone_hz", with.tone_hz.value_or(0), -2e9, 2e9);
    require_range("impulse_db", with.impulse_db.value_or(0), 0.0, 100.0);
    require_range("impulse_symbol", with.impulse_symbol.value_or(0), 0, 13);
    require_range("other_cell_db", with.other_cell_db.value_or(0), -100.0, 100.0);
    require_range("other_cell_id", with.other_cell_id.value_or(0), 0, 1007);
    // As on the virtual USRP
    require_range("image_db", with.image_db.value_or(0), -400.0, 0.0);
    require_range("phase_noise_hz", with.phase_noise_hz.value_or(0), 0.0, 1e5);

    require_level("tone_hz", with.tone_hz, "tone_db", with.tone_db);
    require_level("impulse_symbol", with.impulse_symbol, "impulse_db", with.impulse_db);
    require_level(
        "other_cell_id", with.other_cell_id, "other_cell_db", with.other_cell_db);
}

void validate(const Carrier& carrier, const Impairments& impairments, double sample_rate)
{
    require_range("tone_hz",
                  impairments.tone_hz.value_or(0),
                  -sample_rate / 2,
                  sample_rate / 2,
                  ", which is half the sample rate");
    require_range("impulse_symbol",
                  impairments.impulse_symbol.value_or(0),
                  0,
                  carrier.symbols_per_slot() - 1,
                  " on this carrier");
    const int id = other_cell_id(carrier, impairments);
    require_range("other_cell_id", id, 0, n_cell_ids(carrier) - 1, " on this carrier");
    if (id == carrier.cell_id) {
        refuse("other_cell_id", id, "another than the carrier's cell_id");
    }
}

} // namespace gr::pucch
