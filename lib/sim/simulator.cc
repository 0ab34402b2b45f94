// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/require.h"
#include "link/sender.h"
#include "receiver/search/genie.h"
#include "sim/propagation.h"
#include <gnuradio/pucch/simulation.h>

#include <set>

namespace gr::pucch {
namespace {

constexpr int warm_up_slots = 16;

void add(Tally& tally, std::int64_t trials, std::int64_t errors)
{
    tally.trials += trials;
    tally.errors += errors;
    tally.squares += errors * errors;
}

void count_sent(const Uci& sent, const std::optional<Uci>& reported, LinkCounts& counts)
{
    Uci comparable = sent; // A part 2 that is reported as failed is missed, and not wrong
    comparable.csi_part2.resize(reported ? reported->csi_part2.size() : 0);
    add(counts.bler, 1, reported == sent ? 0 : 1);
    add(counts.wrong, 1, !reported || reported == comparable ? 0 : 1);
    std::array<int, 2> bits{};
    std::array<int, 2> errors{};
    for (std::size_t i = 0; i < sent.harq_ack.size(); ++i) {
        const int bit = sent.harq_ack[i];
        ++bits[bit];
        errors[bit] += (reported ? reported->harq_ack[i] : 0) != bit ? 1 : 0;
    }
    add(counts.nack_to_ack, bits[0], errors[0]);
    add(counts.ack_miss, bits[1], errors[1]);
}

void count_empty(const UciSize& size,
                 const std::optional<Uci>& reported,
                 LinkCounts& counts)
{
    add(counts.false_alarm, 1, reported ? 1 : 0);
    add(counts.dtx_to_ack,
        size.harq_ack,
        reported ? std::count(reported->harq_ack.begin(), reported->harq_ack.end(), 1)
                 : 0);
}

// Where each PRB that a user may send on starts in one antenna's grid. The receiver reads
// no other.
std::vector<int> prbs_in_use(const Carrier& carrier, const std::vector<User>& users)
{
    std::set<int> starts;
    for (const User& user : users) {
        for (const Resource* resource :
             { &user.resource, user.resource.sr_resource.get() }) {
            for (int repetition = 0;
                 resource != nullptr && repetition < resource->n_slots;
                 ++repetition) {
                for (const auto& s :
                     plan(carrier, *resource, resource->offset_slots + repetition)
                         .symbols) {
                    for (int prb = s.start_prb; prb < s.start_prb + s.n_prb; ++prb) {
                        starts.insert((s.symbol * carrier.n_prb + prb) *
                                      subcarriers_per_prb);
                    }
                }
            }
        }
    }
    return { starts.begin(), starts.end() };
}

void check(const LinkSetup& setup)
{
    validate(setup.carrier, setup.users);
    validate(setup.receiver);
    require_range<std::size_t>("number of users", setup.users.size(), 1, max_users);
    require_range("number of channels",
                  setup.channels.size(),
                  setup.users.size(),
                  setup.users.size());
    const int n_rx = setup.channels.front().n_rx;
    for (const Channel& channel : setup.channels) {
        validate(channel);
        require_range("n_rx", channel.n_rx, n_rx, n_rx, " for every user");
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
          d_prbs(prbs_in_use(setup.carrier, setup.users)),
          d_layout{ nullptr,
                    setup.channels.front().n_rx,
                    setup.carrier.symbols_per_slot(),
                    setup.carrier.n_subcarriers() },
          d_grids(d_layout.position(d_layout.n_rx, 0, 0))
    {
        const Carrier& carrier = setup.carrier;
        for (std::size_t i = 0; i < setup.users.size(); ++i) {
            const User& user = setup.users[i];
            d_senders.emplace_back(carrier, user);
            d_paths.push_back(
                setup.sample_rate
                    ? make_waveform_fading(carrier, setup.channels[i], *setup.sample_rate)
                    : std::make_unique<GridFading>(
                          carrier, setup.channels[i], user.resource.n_slots));
            if (setup.receiver.algorithm == Algorithm::genie) {
                d_genies.emplace_back(carrier, user, setup.receiver);
            }
        }
        if (d_genies.empty()) {
            d_receiver.emplace(carrier, expected_of(setup.users), setup.receiver);
        }
    }

    std::vector<LinkCounts> run(double snr_db, Random random, int n_slots, int n_empty)
    {
        d_noise_amplitude = std::pow(10, -snr_db / 20);
        if (d_receiver) {
            d_receiver->reset();
        }
        std::vector<LinkCounts> counts(d_senders.size());
        std::vector<Sender::Step> steps(d_senders.size());
        const std::uint64_t traffic_seed = random.engine()();
        const int first_empty = warm_up_slots + n_slots;
        for (SlotCount slot = 0; slot < first_empty + n_empty; ++slot) {
            for (std::size_t i = 0; i < steps.size(); ++i) {
                steps[i] = send(i, slot, slot >= first_empty, traffic_seed, random);
            }
            const std::vector<Result>& results = d_receiver
                                                     ? receive(steps, slot, random)
                                                     : ask_genies(steps, slot, random);
            for (std::size_t i = 0; i < steps.size() && slot >= warm_up_slots; ++i) {
                if (results[i].occasion && !steps[i].completed) {
                    count_empty(d_setup.users[i].size, results[i].uci, counts[i]);
                } else if (results[i].occasion && slot < first_empty) {
                    count_sent(*steps[i].completed, results[i].uci, counts[i]);
                }
            }
        }
        return counts;
    }

private:
    Sender::Step send(std::size_t i,
                      SlotCount slot,
                      bool takes_turns,
                      std::uint64_t seed,
                      Random& random)
    {
        const User& user = d_setup.users[i];
        if (slot == 0) {
            d_senders[i].abandon();
        }
        if (user.resource.repetition(slot) != 0) {
            return d_senders[i].step(slot, std::nullopt);
        }
        d_paths[i]->redraw(random);
        const auto occasion = static_cast<std::size_t>(
            slot / user.resource.period_slots.value_or(user.resource.n_slots));
        const bool is_silent = takes_turns && occasion % d_senders.size() == i;
        return d_senders[i].step(
            slot, is_silent ? std::nullopt : test_uci(user, i, slot, seed));
    }

    void fill_with_noise(Random& random)
    {
        if (d_setup.sample_rate) { // The waveform leaks into every element
            std::fill(d_grids.begin(), d_grids.end(), 0);
        }
        for (int antenna = 0; antenna < d_layout.n_rx; ++antenna) {
            gr_complex* grid = &d_grids[d_layout.position(antenna, 0, 0)];
            for (const int start : d_prbs) {
                std::generate_n(grid + start, subcarriers_per_prb, [&] {
                    return gr_complex(d_noise_amplitude * random.gaussian());
                });
            }
        }
    }

    void add_user(std::size_t i, const Sender::Step& step, SlotCount slot)
    {
        if (step.transmission) {
            d_paths[i]->add(*step.transmission,
                            slot,
                            *d_setup.users[i].resource.repetition(slot),
                            d_grids.data(),
                            d_pool.start());
        }
    }

    const std::vector<Result>&
    receive(const std::vector<Sender::Step>& steps, SlotCount slot, Random& random)
    {
        fill_with_noise(random);
        for (std::size_t i = 0; i < steps.size(); ++i) {
            add_user(i, steps[i], slot);
        }
        return d_receiver->detect(d_grids.data(), d_layout.n_rx, slot);
    }

    // A genie also knows what the other users sent, so each hears its own user alone.
    const std::vector<Result>&
    ask_genies(const std::vector<Sender::Step>& steps, SlotCount slot, Random& random)
    {
        d_genie_results.clear();
        d_layout.elements = d_grids.data();
        for (std::size_t i = 0; i < steps.size(); ++i) {
            fill_with_noise(random);
            add_user(i, steps[i], slot);
            const User& user = d_setup.users[i];
            const auto gains = [&](const Area& area, Scratch& scratch) {
                return static_cast<const GridFading&>(*d_paths[i])
                    .gains(
                        area, *user.resource.repetition(slot), user.amplitude(), scratch)
                    .data;
            };
            d_genie_results.push_back(d_genies[i].detect(
                d_layout, slot, gains, d_noise_amplitude * d_noise_amplitude));
        }
        return d_genie_results;
    }

    LinkSetup d_setup;
    std::vector<int> d_prbs;
    SlotGrids d_layout;
    std::vector<gr_complex> d_grids;
    std::vector<Sender> d_senders;
    std::vector<std::unique_ptr<Propagation>> d_paths;
    std::optional<Receiver> d_receiver;
    std::deque<Genie> d_genies;
    std::vector<Result> d_genie_results;
    ScratchPool d_pool;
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
    require_range("snr_db", snr_db, -100.0, 200.0);
    require_range("n_slots", n_slots, 0, 1 << 29);
    require_range("n_empty", n_empty, 0, 1 << 29);
    // Each SNR has its own draws, so that the points of a curve are independent.
    const auto millidecibels = static_cast<std::uint64_t>(std::llround(1000 * snr_db));
    return d_state->run(snr_db, Random{ seed, batch, millidecibels }, n_slots, n_empty);
}

} // namespace gr::pucch
