// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/layout.h"
#include "config/values.h"
#include "link/route.h"
#include "link/stand_ins.h"
#include "link/traffic.h"
#include "receiver/search/genie.h"
#include "sim/counting.h"
#include "sim/grid_impairments.h"
#include "sim/noise_map.h"
#include "sim/propagation.h"
#include <gnuradio/pucch/simulation.h>

namespace gr::pucch {
namespace {

constexpr int warm_up_slots = 16;

// The impairments are the receiver's, so the users' channels have to agree on them.
void check_impairments(const LinkSetup& setup)
{
    const Settings first = setup.channels.front().impairments.settings();
    for (const Channel& channel : setup.channels) {
        const Settings own = channel.impairments.settings();
        std::vector<std::pair<std::string, Value>> unshared;
        std::set_symmetric_difference(first.begin(),
                                      first.end(),
                                      own.begin(),
                                      own.end(),
                                      std::back_inserter(unshared));
        if (!unshared.empty()) {
            refuse(unshared.front().first,
                   to_text(unshared.front().second),
                   "the same for every user");
        }
    }
    if (setup.receiver.algorithm == Algorithm::genie && !first.empty()) {
        refuse("algorithm",
               "genie",
               fmt::format("another with {}, since the genie knows only white noise",
                           first.begin()->first));
    }
}

// It has to be told one resource and one size.
void check_genie(const LinkSetup& setup)
{
    for (const User& user : listed_users(setup.users)) {
        const auto own = user.config
                             ? std::nullopt
                             : lanes_of(setup.carrier, user.resource, user.size).own;
        if (user.config || (own && !(own->size == user.size))) {
            refuse("algorithm",
                   "genie",
                   fmt::format("another for user '{}', who may send more than one PUCCH",
                               user.name));
        }
    }
}

int most_repetitions(const Carrier& carrier, const User& user)
{
    int most = 1;
    for (const Resource& resource : resources_of(carrier, { user })) {
        most = std::max(most, fitted(carrier, resource).slot_count());
    }
    return most;
}

void check(const LinkSetup& setup)
{
    validate(setup.carrier, setup.users);
    validate(setup.receiver);
    require_range<std::size_t>("number of users", setup.users.size(), 1, max_users);
    if (listed_users(setup.users).empty()) {
        refuse("unlisted", true, "false for at least one user");
    }
    require_range("number of channels",
                  setup.channels.size(),
                  setup.users.size(),
                  setup.users.size());
    const int n_rx = setup.channels.front().n_rx;
    for (const Channel& channel : setup.channels) {
        validate(channel);
        require_range("n_rx", channel.n_rx, n_rx, n_rx, " for every user");
    }
    check_impairments(setup);
    if (setup.receiver.algorithm == Algorithm::genie) {
        check_genie(setup);
    }
    if (setup.receiver.algorithm == Algorithm::genie && setup.sample_rate) {
        refuse("algorithm",
               "genie",
               "another in the time domain, where a channel is not one gain an element");
    }
}

} // namespace

class Simulator::State
{
public:
    explicit State(const LinkSetup& setup)
        : d_setup(setup),
          d_layout(layout_of(setup.carrier, setup.channels.front().n_rx)),
          d_grids(d_layout.position(d_layout.n_rx, 0, 0)),
          d_steps(setup.users.size())
    {
        const Carrier& carrier = setup.carrier;
        for (std::size_t i = 0; i < setup.users.size(); ++i) {
            const User& user = setup.users[i];
            d_senders.push_back(Sender::make(carrier, user));
            d_paths.push_back(
                setup.sample_rate
                    ? make_waveform_fading(carrier,
                                           setup.channels[i],
                                           *setup.sample_rate,
                                           n_ports(carrier, { user }))
                    : std::make_unique<GridFading>(carrier,
                                                   setup.channels[i],
                                                   most_repetitions(carrier, user),
                                                   n_ports(carrier, { user })));
            if (user.unlisted) {
                continue;
            }
            d_listed.push_back(i);
            if (setup.receiver.algorithm == Algorithm::genie) {
                d_genies.emplace_back(carrier, user, setup.receiver);
            }
        }
        if (d_genies.empty()) {
            d_receiver =
                Receiver::for_users(carrier, listed_users(setup.users), setup.receiver);
        }
        if (const Channel& channel = setup.channels.front(); channel.impairments.any()) {
            d_impairments.emplace(
                OfdmTiming(carrier, setup.sample_rate), setup.users, channel);
        }
        d_noise_map = noise_map(carrier, setup.users, d_impairments.has_value());
    }

    std::vector<LinkCounts>
    run(double snr_db, std::uint64_t seed, std::uint64_t batch, int n_slots, int n_empty)
    {
        begin(snr_db, seed, batch);
        std::vector<LinkCounts> counts(d_listed.size());
        const int first_empty = warm_up_slots + n_slots;
        for (SlotCount slot = 0; slot < first_empty + n_empty; ++slot) {
            send_all(slot, slot >= first_empty);
            const std::vector<Result>& results =
                d_receiver ? d_receiver->detect(arrive(slot), d_layout.n_rx, slot)
                           : ask_genies(slot);
            if (slot >= warm_up_slots) {
                count(results, slot, slot < first_empty, counts);
            }
        }
        return counts;
    }

    std::vector<gr_complex> draw_grids(double snr_db, std::uint64_t seed, int n_slots)
    {
        begin(snr_db, seed, 0);
        std::vector<gr_complex> all;
        for (SlotCount slot = 0; slot < n_slots; ++slot) {
            send_all(slot, false);
            const gr_complex* grids = arrive(slot);
            all.insert(all.end(), grids, grids + d_grids.size());
        }
        return all;
    }

private:
    // Each SNR has its own draws, so that the points of a curve are independent. The
    // users and the noise on their PRBs have a stream to themselves, so that one seed
    // gives them the same draws with and without impairments.
    void begin(double snr_db, std::uint64_t seed, std::uint64_t batch)
    {
        require_range("snr_db", snr_db, -100.0, 200.0);
        const auto millidecibels =
            static_cast<std::uint64_t>(std::llround(1000 * snr_db));
        d_random = Random{ seed, batch, millidecibels };
        d_random_around = Random{ seed, batch, millidecibels, 1 };
        d_traffic_seed = d_random.engine()();
        d_noise_amplitude = std::pow(10, -snr_db / 20);
        if (d_impairments) {
            d_impairments->restart(d_noise_amplitude * d_noise_amplitude,
                                   Random{ seed, batch, millidecibels, 2 });
        }
        if (d_receiver) {
            d_receiver->reset();
        }
        for (const auto& sender : d_senders) {
            sender->abandon();
        }
    }

    void count(const std::vector<Result>& results,
               SlotCount slot,
               bool counts_sent,
               std::vector<LinkCounts>& counts) const
    {
        std::vector<PhoneSlot> phones;
        auto result = results.begin();
        for (std::size_t n = 0; n < counts.size(); ++n) {
            const User& user = d_setup.users[d_listed[n]];
            const Sender::Step& step = d_steps[d_listed[n]];
            if (user.config) {
                phones.push_back({ static_cast<int>(n), &step, &counts[n] });
                continue;
            }
            if (result->occasion && !step.completed) {
                count_empty(user.size, result->uci, counts[n]);
            } else if (result->occasion && counts_sent) {
                count_sent(*step.completed, result->uci, counts[n]);
            }
            ++result;
        }
        if (!phones.empty() && d_setup.carrier.uplink_symbols(slot) != 0) {
            count_phones(d_setup.carrier, phones, results, counts_sent);
        }
    }

    void send_all(SlotCount slot, bool takes_turns)
    {
        const std::vector<Offer> offers =
            draw_offers(d_setup.carrier, d_setup.users, slot, d_traffic_seed);
        for (std::size_t i = 0; i < d_steps.size(); ++i) {
            if (d_senders[i]->may_start(slot)) {
                d_paths[i]->redraw(d_random);
            }
            const Resource& resource = d_setup.users[i].resource;
            // With TDD, a turn lasts a whole pattern, or some users' would all be
            // downlink.
            const auto turn = static_cast<std::size_t>(
                slot / std::max(period_of(resource), d_setup.carrier.tdd_period_slots()));
            const bool is_silent = takes_turns && d_listed[turn % d_listed.size()] == i;
            d_steps[i] = d_senders[i]->step(slot, is_silent ? Offer() : offers[i]);
        }
    }

    void fill_with_noise(const std::vector<int>& prbs, Random& random)
    {
        for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
            gr_complex* grid = &d_grids[d_layout.position(antenna, 0, 0)];
            for (const int start : prbs) {
                std::generate_n(grid + start, subcarriers_per_prb, [&] {
                    return gr_complex(d_noise_amplitude * random.gaussian());
                });
            }
        }
    }

    void add_user(std::size_t i, SlotCount slot)
    {
        for (const Transmission& transmission : d_steps[i].transmissions) {
            d_paths[i]->add(transmission,
                            slot,
                            transmission.repetition,
                            d_grids.data(),
                            d_pool.start());
        }
    }

    //! The grids that the antennas deliver in this slot.
    const gr_complex* arrive(SlotCount slot)
    {
        if (d_setup.sample_rate) { // The waveform leaks into every element
            std::fill(d_grids.begin(), d_grids.end(), 0);
        }
        fill_with_noise(d_noise_map.in_use, d_random);
        fill_with_noise(d_noise_map.around, d_random_around);
        if (d_impairments) {
            d_impairments->shape_noise(d_grids.data());
        }
        for (std::size_t i = 0; i < d_steps.size(); ++i) {
            add_user(i, slot);
        }
        if (d_impairments) {
            d_impairments->apply(slot, d_grids.data());
        }
        return d_grids.data();
    }

    // A genie also knows what the other users sent, so each hears its own user alone.
    const std::vector<Result>& ask_genies(SlotCount slot)
    {
        d_genie_results.clear();
        d_layout.elements = d_grids.data();
        for (std::size_t n = 0; n < d_listed.size(); ++n) {
            const std::size_t i = d_listed[n];
            fill_with_noise(d_noise_map.in_use, d_random);
            add_user(i, slot);
            const User& user = d_setup.users[i];
            const auto gains = [&](const Hop& hop, Scratch& scratch) {
                return static_cast<const GridFading&>(*d_paths[i])
                    .gains(hop.area,
                           hop.symbols->port,
                           repetition_index(d_setup.carrier, user.resource, slot),
                           user.amplitude() / std::sqrt(hop.plan->n_ports),
                           scratch)
                    .data;
            };
            d_genie_results.push_back(d_genies[n].detect(
                d_layout, slot, gains, d_noise_amplitude * d_noise_amplitude));
        }
        return d_genie_results;
    }

    LinkSetup d_setup;
    NoiseMap d_noise_map;
    SlotGrids d_layout;
    std::vector<gr_complex> d_grids;
    std::vector<std::unique_ptr<Sender>> d_senders;
    std::vector<Sender::Step> d_steps; // What each sends in this slot
    std::vector<std::size_t> d_listed; // The users whom the receiver is told of
    std::vector<std::unique_ptr<Propagation>> d_paths;
    std::optional<GridImpairments> d_impairments;
    std::optional<Receiver> d_receiver;
    std::deque<Genie> d_genies;
    std::vector<Result> d_genie_results;
    ScratchPool d_pool;
    Random d_random{ 0 };
    Random d_random_around{ 0 };
    std::uint64_t d_traffic_seed = 0;
    double d_noise_amplitude = 0;
};

Simulator::Simulator(const LinkSetup& setup)
{
    check(setup);
    d_state = std::make_unique<State>(setup);
}

Simulator::~Simulator() = default;

std::vector<LinkCounts> Simulator::run(
    double snr_db, std::uint64_t seed, std::uint64_t batch, int n_slots, int n_empty)
{
    require_range("n_slots", n_slots, 0, 1 << 29);
    require_range("n_empty", n_empty, 0, 1 << 29);
    return d_state->run(snr_db, seed, batch, n_slots, n_empty);
}

std::vector<gr_complex>
Simulator::draw_grids(double snr_db, std::uint64_t seed, int n_slots)
{
    require_range("n_slots", n_slots, 0, 1 << 20);
    return d_state->draw_grids(snr_db, seed, n_slots);
}

} // namespace gr::pucch
