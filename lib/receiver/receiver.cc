// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include "receiver/group.h"
#include "receiver/layout/timetable.h"
#include "receiver/solo.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

template <>
struct Names<Algorithm> {
    static constexpr std::array list = { "likelihood", "conventional", "genie" };
};

Algorithm to_algorithm(const std::string& name)
{
    Algorithm algorithm = ReceiverOptions().algorithm;
    if (lower_case(name) != "default") {
        parse("algorithm", name, algorithm);
    }
    return algorithm;
}

std::string to_string(Algorithm algorithm) { return name_of(algorithm); }

void validate(const ReceiverOptions& options)
{
    if (!(options.false_alarm >= 1e-12 && options.false_alarm <= 1)) {
        refuse("false_alarm", options.false_alarm, "a probability from 1e-12 to 1");
    }
    require_range("list_size", options.list_size, 1, 64);
}

Receiver::Users expected_of(const std::vector<User>& users)
{
    Receiver::Users expected;
    for (const User& user : users) {
        expected.emplace_back(user.resource, user.size);
    }
    return expected;
}

struct Receiver::State {
    Carrier carrier;
    ReceiverOptions options;
    Surroundings surroundings;
    Timetable timetable;
    std::vector<std::shared_ptr<UserState>> users{};
    int n_rx = 0; // That all users are prepared for
    std::vector<Result> results{};
    ScratchPool pool{};
};

Receiver::Receiver(const Carrier& carrier,
                   const Users& users,
                   const ReceiverOptions& options)
{
    validate(carrier);
    validate(options);
    d_state = std::make_unique<State>(
        State{ carrier, options, Surroundings(carrier), { carrier, {}, false } });
    if (options.algorithm == Algorithm::genie) {
        refuse("algorithm",
               "genie",
               "likelihood or conventional, since only a simulation knows the channel");
    }
    set_users(users);
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

const Carrier& Receiver::carrier() const { return d_state->carrier; }
std::size_t Receiver::n_users() const { return d_state->users.size(); }

void Receiver::set_users(const Users& users)
{
    const auto& present = d_state->users;
    std::vector<std::shared_ptr<UserState>> next;
    for (const auto& [resource, size] : users) {
        const std::size_t i = next.size();
        if (i < n_users()) {
            const Link& before = present[i]->decoder.link();
            if (before.size() == size &&
                before.resource().settings() == resource.settings()) {
                next.push_back(present[i]);
                continue;
            }
        }
        next.push_back(within(fmt::format("user {}", i), [&] {
            return std::make_shared<UserState>(
                carrier(), users[i].first, users[i].second, d_state->options);
        }));
    }
    std::vector<HopTable*> tables;
    tables.reserve(next.size());
    for (const auto& user : next) {
        tables.push_back(&user->decoder.hops());
    }
    const bool forms_groups = d_state->options.algorithm == Algorithm::likelihood;
    d_state->timetable = Timetable(carrier(), std::move(tables), forms_groups);
    d_state->users = std::move(next);
    d_state->results.assign(users.size(), {});
    d_state->n_rx = 0;
}

void Receiver::prepare(int n_rx)
{
    require_range("n_rx", n_rx, 1, max_antennas, " antennas");
    d_state->n_rx = 0;
    for (const auto& user : d_state->users) {
        if (user->n_rx != n_rx) {
            user->judge.prepare(n_rx);
            user->n_rx = n_rx;
            user->noise = {};
            user->repetitions.forget();
        }
    }
    d_state->n_rx = n_rx;
}

void Receiver::reset()
{
    for (const auto& user : d_state->users) {
        user->offsets = OffsetTracker(carrier());
        user->noise = {};
        user->repetitions.forget();
    }
}

const std::vector<Result>&
Receiver::detect(const gr_complex* grids, int n_rx, SlotCount slot)
{
    State& state = *d_state;
    if (n_rx != state.n_rx || n_rx == 0) {
        prepare(n_rx);
    }
    require_slot(slot);
    const SlotGrids input{
        grids, n_rx, carrier().symbols_per_slot(), carrier().n_subcarriers()
    };
    const Layout& layout = state.timetable.layout(slot);
    Scratch scratch = state.pool.start();
    state.surroundings.look(input, layout, scratch);
    for (const int i : layout.idle) {
        state.users[i]->reporter.report_nothing(state.results[i]);
    }
    for (const Solo& solo : layout.solos) {
        detect_solo(solo,
                    *state.users[solo.user],
                    state.surroundings,
                    slot,
                    state.results[solo.user],
                    scratch);
    }
    for (const int i : layout.grouped) {
        state.results[i].occasion = false;
    }
    for (const Group& group : layout.groups) {
        detect_group(group,
                     { state.users.data(), state.results.data() },
                     state.surroundings,
                     scratch);
    }
    return state.results;
}

} // namespace gr::pucch
