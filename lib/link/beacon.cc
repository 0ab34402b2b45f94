// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/beacon.h"
#include "config/layout.h"
#include "config/require.h"
#include "link/stand_ins.h"
#include "sequence/gold.h"

#include <numeric>

namespace gr::pucch {
namespace {

// 6 PRBs fit every LTE carrier, and over a slot they can be found well below the noise.
constexpr int widest_prbs = 6;
constexpr int fewest_cells = 8;
// Above every c_init that a cell id alone gives.
constexpr std::uint32_t scrambling_base = 0x5bc00000;

// Which PRBs of which symbols any user or the downlink may have in one slot of any frame.
class Occupancy
{
public:
    Occupancy(const Carrier& carrier, const std::vector<Resource>& resources, int slot)
        : d_carrier(carrier), d_used(carrier.symbols_per_slot(), Bits(carrier.n_prb))
    {
        const std::uint32_t uplink =
            carrier.uplink_symbols(slot) &
            carrier.uplink_symbols(slot + carrier.slots_per_frame());
        for (int symbol = 0; symbol < carrier.symbols_per_slot(); ++symbol) {
            std::fill_n(d_used[symbol].begin(),
                        carrier.n_prb,
                        (uplink >> symbol & 1U) == 0 ? 1 : 0);
        }
        for (const Resource& resource : resources) {
            mark(fitted(carrier, resource), slot);
        }
    }

    bool is_free(int symbol, int start_prb, int n_prb) const
    {
        const auto first = d_used[symbol].begin() + start_prb;
        return std::count(first, first + n_prb, 1) == 0;
    }

private:
    // Over many frames, each repetition comes to lie in every slot of its class.
    void mark(const Resource& resource, int slot)
    {
        const int classes = std::gcd(period_of(resource), d_carrier.slots_per_frame());
        const bool may_be_put_off = d_carrier.is_tdd() && resource.slot_count() > 1;
        for (int repetition = 0; repetition < resource.slot_count(); ++repetition) {
            if (may_be_put_off ||
                (resource.offset_slots + repetition - slot) % classes == 0) {
                for (const PlanSymbol& symbol :
                     footprint(d_carrier, resource, repetition)) {
                    std::fill_n(d_used[symbol.symbol].begin() + symbol.start_prb,
                                symbol.n_prb,
                                1);
                }
            }
        }
    }

    Carrier d_carrier;
    std::vector<Bits> d_used;
};

int cells(const BeaconPlace& place) { return place.n_symbols * place.n_prb; }

// The largest free rectangle; among equals, the nearest to the middle of the carrier.
BeaconPlace largest_place(const Carrier& carrier, const Occupancy& occupancy, int slot)
{
    const auto merit = [&](const BeaconPlace& place) {
        return std::pair(cells(place),
                         -std::abs(2 * place.start_prb + place.n_prb - carrier.n_prb));
    };
    BeaconPlace best;
    for (int n_prb = 1; n_prb <= widest_prbs; ++n_prb) {
        for (int start_prb = 0; start_prb + n_prb <= carrier.n_prb; ++start_prb) {
            int run = 0;
            for (int symbol = 0; symbol < carrier.symbols_per_slot(); ++symbol) {
                run = occupancy.is_free(symbol, start_prb, n_prb) ? run + 1 : 0;
                const BeaconPlace place{ slot, symbol + 1 - run, run, start_prb, n_prb };
                best = merit(place) > merit(best) ? place : best;
            }
        }
    }
    return best;
}

Coding make_coding(int n_values)
{
    Coding coding;
    coding.add_qpsk(2 * n_values);
    CodeBlock& block = coding.blocks.emplace_back();
    block.payload = index_range(0, Beacon::frame_bits);
    for (int value = 1; value < n_values; value += 3) {
        block.positions.insert(block.positions.end(), { 2 * value, 2 * value + 1 });
    }
    block.rows =
        reed_muller_32(Beacon::frame_bits, static_cast<int>(block.positions.size()));
    return coding;
}

} // namespace

BeaconPlace beacon_place(const Carrier& carrier, const std::vector<User>& users)
{
    validate(carrier, users);
    const int full = std::min(widest_prbs, carrier.n_prb) * carrier.symbols_per_slot();
    const std::vector<Resource> resources = resources_of(carrier, users);
    BeaconPlace best;
    for (int slot = 0; slot < carrier.slots_per_frame() && cells(best) < full; ++slot) {
        const BeaconPlace place =
            largest_place(carrier, Occupancy(carrier, resources, slot), slot);
        best = cells(place) > cells(best) ? place : best;
    }
    if (cells(best) < fewest_cells) {
        throw std::invalid_argument(fmt::format(
            "the users leave no room for a beacon, which needs {} free symbols of a "
            "PRB in one slot: free some, or synchronise on dmrs",
            fewest_cells));
    }
    return best;
}

Beacon::Beacon(const Carrier& carrier, const BeaconPlace& place)
    : d_carrier(carrier), d_place(place)
{
    Plan plan;
    int n_values = 0;
    for (int l = 0; l < place.n_symbols; ++l) {
        PlanSymbol& symbol = plan.symbols.emplace_back();
        symbol.symbol = place.start_symbol + l;
        symbol.start_prb = place.start_prb;
        symbol.n_prb = place.n_prb;
        symbol.mapping = Mapping::precoded;
        symbol.block_cover = { 1.0 };
        symbol.first_value = n_values;
        symbol.n_values = symbol.n_subcarriers();
        n_values += symbol.n_values;
    }
    plan.scrambling = Gold(scrambling_base + carrier.cell_id).bits(2 * n_values);
    d_plan = std::make_shared<Plan>(std::move(plan));
    d_coding = std::make_shared<Coding>(make_coding(n_values));
}

std::optional<Transmission> Beacon::transmission(SlotCount slot) const
{
    if (d_carrier.slot_in_frame(slot) != d_place.slot) {
        return std::nullopt;
    }
    Bits number(frame_bits);
    for (int k = 0; k < frame_bits; ++k) {
        number[k] = (slot / d_carrier.slots_per_frame() >> k) & 1;
    }
    return Transmission{ d_plan, d_coding, number };
}

void Beacon::require_clear_of(const std::vector<User>& users) const
{
    const Occupancy occupancy(d_carrier, resources_of(d_carrier, users), d_place.slot);
    for (const PlanSymbol& symbol : d_plan->symbols) {
        if (!occupancy.is_free(symbol.symbol, symbol.start_prb, symbol.n_prb)) {
            throw std::invalid_argument(fmt::format(
                "a resource lies on the beacon, which has PRBs {} to {} in slot {}",
                symbol.start_prb,
                symbol.start_prb + symbol.n_prb - 1,
                d_place.slot));
        }
    }
}

} // namespace gr::pucch
