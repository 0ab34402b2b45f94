// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/reference.h"
#include "config/values.h"
#include "receiver/hop.h"

#include <array>
#include <numeric>
#include <utility>

namespace gr::pucch {

template <>
struct Names<SyncMode> {
    static constexpr std::array list = { "none", "timed", "beacon", "dmrs" };
};

namespace {

// The standards' cyclic shifts make larger offsets ambiguous. In subcarrier spacings.
constexpr double dmrs_cfo = 0.27;
// More add little, and cost time in every frame.
constexpr std::size_t enough_pilots = 400;

Resource in_every_frame(const Carrier& carrier, Resource resource)
{
    const int period = resource.period_slots.value_or(resource.n_slots);
    if (carrier.slots_per_frame() % period != 0) {
        if (resource.n_slots > 1) {
            throw std::invalid_argument(fmt::format(
                "DMRS cannot show where repetitions start when their period of {} slots "
                "does not "
                "divide the frame of {}: change period_slots, or synchronise on a beacon",
                period,
                carrier.slots_per_frame()));
        }
        resource.period_slots = std::gcd(period, carrier.slots_per_frame());
        resource.offset_slots %= *resource.period_slots;
    }
    if (resource.sr_resource) {
        resource.sr_resource =
            std::make_shared<Resource>(in_every_frame(carrier, *resource.sr_resource));
    }
    return resource;
}

void add_dmrs(const Plan& plan, int slot, std::vector<Pilot>& pilots)
{
    for (int hop = 0; hop < 2; ++hop) {
        Pilot pilot{ slot, 0, {}, {} };
        for (const PlanSymbol& symbol : plan.symbols) {
            if (symbol.hop == hop && symbol.mapping == Mapping::none) {
                pilot.first_subcarrier = symbol.first_subcarrier();
                pilot.symbols.push_back(symbol.symbol);
                pilot.values.conservativeResize(symbol.n_subcarriers(),
                                                pilot.values.cols() + 1);
                pilot.values.rightCols(1) =
                    Eigen::VectorXcf::Map(symbol.sequence.data(), symbol.n_subcarriers())
                        .cast<Complex>();
            }
        }
        for (Pilot& part : split_by_prb(pilot)) {
            pilots.push_back(std::move(part));
        }
    }
}

// Whole slots go, so that the users who share a PRB stay together.
void thin_out(std::vector<Pilot>& pilots)
{
    const std::size_t stride = (pilots.size() + enough_pilots - 1) / enough_pilots;
    std::vector<Pilot> kept;
    std::size_t n_slots = 0;
    int slot = -1;
    for (Pilot& pilot : pilots) {
        n_slots += std::exchange(slot, pilot.slot) != pilot.slot ? 1 : 0;
        if ((n_slots - 1) % stride == 0) {
            kept.push_back(std::move(pilot));
        }
    }
    pilots = std::move(kept);
}

} // namespace

SyncMode to_sync_mode(const std::string& name)
{
    SyncMode mode{};
    parse("sync", name, mode);
    return mode;
}

std::vector<User> in_every_frame(const Carrier& carrier, std::vector<User> users)
{
    validate(carrier, users);
    for (User& user : users) {
        user.resource = within(fmt::format("user '{}'", user.name),
                               [&] { return in_every_frame(carrier, user.resource); });
    }
    return users;
}

std::vector<Pilot> split_by_prb(const Pilot& pilot)
{
    std::vector<Pilot> parts;
    for (int k = 0; k < pilot.values.rows(); k += subcarriers_per_prb) {
        parts.push_back({ pilot.slot,
                          pilot.first_subcarrier + k,
                          pilot.symbols,
                          pilot.values.middleRows(k, subcarriers_per_prb) });
    }
    return parts;
}

Reference beacon_reference(const Carrier& carrier, const std::vector<User>& users)
{
    const Beacon beacon(carrier, beacon_place(carrier, users));
    std::vector<float> known(beacon.coding().axes.size(), 1);
    for (const int position : beacon.coding().blocks.front().positions) {
        known[position] = 0;
    }
    const Hop hop = split_into_hops(carrier, beacon.plan()).front();
    ScratchPool pool;
    Scratch scratch = pool.start();
    const gr_complex* pattern = pattern_of(hop, beacon.coding(), known.data(), scratch);
    const Area& area = hop.area;
    return { { { beacon.place().slot,
                 area.first_subcarrier,
                 index_range(area.first_symbol, area.n_symbols),
                 Eigen::MatrixXcf::Map(pattern, area.n_subcarriers, area.n_symbols)
                     .cast<Complex>() } },
             beacon,
             widest_cfo_hz };
}

Reference dmrs_reference(const Carrier& carrier, const std::vector<User>& users)
{
    Reference reference{ {}, std::nullopt, dmrs_cfo * carrier.scs_hz() };
    const std::vector<User> expected = in_every_frame(carrier, users);
    for (int slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        for (const User& user : expected) {
            add_dmrs(plan(carrier, user.resource, slot), slot, reference.pilots);
            if (user.resource.sr_resource) {
                add_dmrs(plan(carrier, *user.resource.sr_resource, slot),
                         slot,
                         reference.pilots);
            }
        }
    }
    if (reference.pilots.empty()) {
        throw std::invalid_argument(
            "sync on dmrs needs a user of NR format 1, 3 or 4, or of LTE");
    }
    thin_out(reference.pilots);
    return reference;
}

} // namespace gr::pucch
