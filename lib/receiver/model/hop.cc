// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/hop.h"
#include "kernels/simd.h"
#include "link/mapping.h"
#include "sequence/phase.h"

#include <algorithm>
#include <mutex>

namespace gr::pucch {
namespace {

void add_gains(HopShape& shape)
{
    const Modes& modes = shape.modes;
    for (const Mode& mode : modes.list) {
        double sum = 0;
        for (int i = 0; i < modes.length * modes.width; ++i) {
            sum += shape.power[std::size_t{ 2 } * i] *
                   std::norm(modes.time(mode.time)[i / modes.width] *
                             modes.frequency(mode.frequency)[i % modes.width]);
        }
        shape.gains.push_back(mode.power * static_cast<float>(sum));
    }
}

void pack_modes(HopShape& shape)
{
    const Modes& modes = shape.modes;
    const int count = std::min(modes.size(), HopShape::max_packed);
    const std::size_t room = round_up(count, quad_size);
    shape.packed_frequencies.resize(room * modes.width);
    shape.packed_times.resize(room * modes.length);
    shape.packed_powers.resize(room * 2);
    for (int m = 0; m < count; ++m) {
        const Mode& mode = modes.list[m];
        const auto place = [m](int row, int n_rows) {
            return (m / quad_size * n_rows + row) * quad_size + m % quad_size;
        };
        const gr_complex both(1, 1);
        for (int k = 0; k < modes.width; ++k) {
            shape.packed_frequencies[place(k, modes.width)] =
                std::conj(modes.frequency(mode.frequency)[k]);
        }
        for (int l = 0; l < modes.length; ++l) {
            shape.packed_times[place(l, modes.length)] = both * modes.time(mode.time)[l];
        }
        shape.packed_powers[place(0, 2)] = both * mode.power;
        shape.packed_powers[place(1, 2)] = both * shape.gains[m];
    }
}

// From half a prefix early to a prefix late.
void add_delays(const Carrier& carrier, HopShape& shape)
{
    const double prefix = 144.0 / 2048; // Of a symbol
    const int steps = static_cast<int>(std::ceil(3 * prefix * shape.modes.width));
    for (int d = 0; d <= steps; ++d) {
        const double delay = prefix * (1.5 * d / steps - 0.5);
        shape.delays_s.push_back(delay / carrier.scs_hz());
        for (int k = 0; k < shape.modes.width; ++k) {
            shape.steering.emplace_back(phasor(-k * delay));
        }
    }
}

// Every format has its DMRS on the same subcarriers of each DMRS symbol, at one power.
void add_dmrs(const Carrier& carrier, const std::vector<float>& power, HopShape& shape)
{
    const int width = shape.modes.width;
    std::vector<int> symbols;
    std::vector<int> subcarriers;
    for (int i = 0; i < width * shape.modes.length; ++i) {
        if (power[i] > 0) {
            if (symbols.empty() || symbols.back() != i / width) {
                symbols.push_back(i / width);
                subcarriers.clear();
            }
            subcarriers.push_back(i % width);
            shape.dmrs_symbols |= 1U << (i / width);
            shape.dmrs_power = power[i];
            ++shape.n_dmrs;
        }
    }
    if (!symbols.empty()) {
        shape.dmrs_modes =
            pilot_modes(carrier, width, shape.modes.length, subcarriers, symbols);
    }
}

// Computed once for each, and kept.
const HopShape& shape_of(const Carrier& carrier, const Hop& hop)
{
    std::vector<float> data;
    std::vector<float> dmrs;
    dmrs.reserve(hop.dmrs.size());
    bool constant_modulus = true;
    bool has_flat_dmrs = true;
    for (int l = 0; l < hop.area.n_symbols; ++l) {
        const std::vector<float> own = data_power(hop.symbols[l]);
        data.insert(data.end(), own.begin(), own.end());
        constant_modulus &= hop.symbols[l].mapping != Mapping::precoded;
        has_flat_dmrs &= hop.symbols[l].is_flat;
    }
    for (int i = 0; i < hop.area.size(); ++i) {
        dmrs.push_back(hop.symbols[i / hop.area.n_subcarriers].is_flat
                           ? std::round(16 * std::norm(hop.dmrs[i])) / 16
                           : 1);
    }
    auto key = std::tuple(carrier.scs_khz,
                          carrier.symbols_per_slot(),
                          hop.area.n_symbols,
                          constant_modulus,
                          has_flat_dmrs,
                          data,
                          dmrs);

    static std::mutex mutex;
    static std::map<decltype(key), HopShape> known;
    const std::lock_guard lock(mutex);
    if (const auto found = known.find(key); found != known.end()) {
        return found->second;
    }
    HopShape shape;
    shape.modes = channel_modes(carrier, hop.area.n_subcarriers, hop.area.n_symbols);
    shape.constant_modulus = constant_modulus;
    shape.has_flat_dmrs = has_flat_dmrs;
    for (std::size_t i = 0; i < data.size(); ++i) {
        const float power = data[i] + dmrs[i];
        shape.power.insert(shape.power.end(), 2, power);
        shape.n_elements += power > 0 ? 1 : 0;
        shape.energy += power;
    }
    add_gains(shape);
    pack_modes(shape);
    add_delays(carrier, shape);
    add_dmrs(carrier, dmrs, shape);
    return known.emplace(std::move(key), std::move(shape)).first->second;
}

} // namespace

std::vector<Hop> split_into_hops(const Carrier& carrier,
                                 const std::shared_ptr<const Plan>& plan)
{
    std::vector<Hop> hops;
    for (const PlanSymbol& symbol : plan->symbols) {
        if (hops.empty() || !hops.back().symbols->shares_channel(symbol)) {
            Hop& hop = hops.emplace_back();
            hop.plan = plan;
            hop.symbols = &symbol;
            hop.area = {
                symbol.symbol, 0, symbol.first_subcarrier(), symbol.n_subcarriers()
            };
        }
        Hop& hop = hops.back();
        ++hop.area.n_symbols;
        if (symbol.has_fixed_dmrs()) {
            hop.dmrs.insert(
                hop.dmrs.end(), symbol.sequence.begin(), symbol.sequence.end());
        }
        hop.dmrs.resize(hop.area.size());
        if (symbol.n_values > 0) {
            hop.first_value = hop.end_value == 0
                                  ? symbol.first_value
                                  : std::min(hop.first_value, symbol.first_value);
            hop.end_value = std::max(hop.end_value, symbol.first_value + symbol.n_values);
        }
    }
    for (Hop& hop : hops) {
        hop.shape = &shape_of(carrier, hop);
    }
    return hops;
}

HopShape scaled(HopShape shape, float factor)
{
    shape.channel_power *= factor;
    for (Modes* modes : { &shape.modes, &shape.dmrs_modes }) {
        modes->unseen_share *= factor;
        for (Mode& mode : modes->list) {
            mode.power *= factor;
            mode.share *= factor;
        }
    }
    shape.gains.clear();
    add_gains(shape);
    pack_modes(shape);
    return shape;
}

gr_complex*
pattern_of(const Hop& hop, const Coding& coding, const float* signs, Scratch& scratch)
{
    gr_complex* pattern = scratch.take<gr_complex>(hop.area.size()).data;
    gr_complex* values = Scratch(scratch).take<gr_complex>(coding.n_values()).data;
    to_values(coding, *hop.plan, signs, values);
    write_pattern(hop.symbols, hop.area.n_symbols, values, pattern);
    return pattern;
}

Span<const gr_complex*> patterns_of(Receptions receptions,
                                    const Coding& coding,
                                    const float* signs,
                                    Scratch& scratch)
{
    Span<const gr_complex*> patterns = scratch.list<const gr_complex*>(receptions.size);
    gr_complex* values = scratch.take<gr_complex>(coding.n_values()).data;
    const Plan* plan = nullptr;
    for (const Reception& reception : receptions) {
        const Hop& hop = *reception.hop;
        if (plan != hop.plan.get()) {
            plan = hop.plan.get();
            to_values(coding, *plan, signs, values);
        }
        gr_complex* pattern = scratch.take<gr_complex>(hop.area.size()).data;
        write_pattern(hop.symbols, hop.area.n_symbols, values, pattern);
        patterns.push_back(pattern);
    }
    return patterns;
}

} // namespace gr::pucch
