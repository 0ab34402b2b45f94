// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include "receiver/fixed_users.h"
#include "receiver/group.h"
#include "receiver/phones.h"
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
        if (user.config) {
            refuse("user", user.name, "a fixed one: phones need Receiver::for_users()");
        }
        expected.emplace_back(user.resource, user.size);
    }
    return expected;
}

struct Receiver::State {
    Carrier carrier;
    ReceiverOptions options;
    Surroundings surroundings;
    FixedUsers fixed;
    Crew crew;                      // Of the fixed users alone
    std::optional<Phones> phones{}; // Each of their agendas has a crew of its own
    std::size_t n_users = 0;
    int n_rx = 0; // That all users are prepared for
    std::vector<Result> by_state{};
    std::vector<Result> results{}; // Unless those are the users' already
    ScratchPool pool{};
};

Receiver::Receiver(const Carrier& carrier,
                   const Users& users,
                   const ReceiverOptions& options)
{
    validate(carrier);
    validate(options);
    d_state = std::make_unique<State>(State{ carrier,
                                             options,
                                             Surroundings(carrier),
                                             { carrier, {}, options, nullptr },
                                             { carrier, {}, options } });
    if (options.algorithm == Algorithm::genie) {
        refuse("algorithm",
               "genie",
               "likelihood or conventional, since only a simulation knows the channel");
    }
    set_users(users);
}

Receiver Receiver::for_users(const Carrier& carrier,
                             const std::vector<User>& users,
                             const ReceiverOptions& options)
{
    Receiver receiver(carrier, {}, options);
    receiver.replace_users(users);
    return receiver;
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

const Carrier& Receiver::carrier() const { return d_state->carrier; }
std::size_t Receiver::n_users() const { return d_state->n_users; }

void Receiver::set_users(const Users& users)
{
    std::vector<User> unnamed;
    for (const auto& [resource, size] : users) {
        unnamed.push_back({ "", resource, size, {} });
    }
    replace_users(unnamed);
}

void Receiver::replace_users(const std::vector<User>& users)
{
    State& state = *d_state;
    FixedUsers fixed(carrier(), users, state.options, &state.fixed);
    Phones::Configs configs;
    bool has_phones = false;
    for (const User& user : users) {
        if (user.config) {
            within(fmt::format("user {}", configs.size()),
                   [&] { validate(carrier(), *user.config); });
            has_phones = true;
        }
        configs.push_back(user.config);
    }
    if (!has_phones) {
        state.phones.reset();
    } else if (!state.phones || !state.phones->has_configs(configs)) {
        state.phones.emplace(carrier(), configs, state.options);
    }
    if (state.phones) {
        state.phones->set_fixed_users(fixed.states());
    }
    state.crew = Crew(carrier(), fixed.states(), state.options);
    state.by_state.assign(fixed.states().size(), {});
    fixed.label(state.by_state.data());
    state.fixed = std::move(fixed);
    state.n_users = users.size();
    state.n_rx = 0;
}

void Receiver::expect(int user, SlotCount slot, int n_harq_ack, const Dci& dci)
{
    if (!d_state->phones) {
        refuse("user", user, "the number of a phone");
    }
    d_state->phones->expect(user, slot, n_harq_ack, dci);
}

void Receiver::prepare(int n_rx)
{
    require_range("n_rx", n_rx, 1, max_antennas, " antennas");
    d_state->n_rx = 0;
    for (const auto& user : d_state->crew.users) {
        if (user->n_rx != n_rx) {
            user->judge.prepare(n_rx);
            user->n_rx = n_rx;
            user->noise = {};
            user->repetitions.forget();
        }
    }
    if (d_state->phones) {
        d_state->phones->prepare(n_rx);
    }
    d_state->n_rx = n_rx;
}

void Receiver::reset()
{
    for (const auto& user : d_state->crew.users) {
        user->forget();
    }
    if (d_state->phones) {
        d_state->phones->reset();
    }
}

const std::vector<Result>&
Receiver::detect(const gr_complex* grids, int n_rx, SlotCount slot)
{
    require_range("n_rx", n_rx, 1, max_antennas, " antennas");
    std::array<const gr_complex*, max_antennas> antennas;
    const std::ptrdiff_t size =
        std::ptrdiff_t{ carrier().symbols_per_slot() } * carrier().n_subcarriers();
    for (int antenna = 0; antenna < n_rx; ++antenna) {
        antennas[antenna] = grids + antenna * size;
    }
    return detect_apart(antennas.data(), n_rx, slot);
}

const std::vector<Result>&
Receiver::detect_apart(const gr_complex* const* antennas, int n_rx, SlotCount slot)
{
    State& state = *d_state;
    if (n_rx != state.n_rx || n_rx == 0) {
        prepare(n_rx);
    }
    require_slot(slot);
    const SlotGrids input{
        nullptr, n_rx, carrier().symbols_per_slot(), carrier().n_subcarriers(), antennas
    };
    Agenda* agenda = state.phones ? &state.phones->agenda(slot, n_rx) : nullptr;
    Crew& crew = agenda != nullptr ? agenda->crew : state.crew;
    std::vector<Result>& by_state = state.by_state;
    if (by_state.size() < crew.users.size()) {
        by_state.resize(crew.users.size());
    }
    const auto n_fixed = static_cast<int>(state.crew.users.size());

    const Layout& layout = crew.timetable.layout(slot);
    Scratch scratch = state.pool.start();
    state.surroundings.look(input, layout, scratch);
    for (const int i : layout.idle) {
        crew.users[i]->reporter.report_nothing(by_state[i]);
    }
    for (const Solo& solo : layout.solos) {
        if (solo.user < n_fixed) {
            detect_solo(solo,
                        *crew.users[solo.user],
                        state.surroundings,
                        slot,
                        by_state[solo.user],
                        scratch);
        }
    }
    for (const int i : layout.grouped) {
        by_state[i].occasion = false;
    }
    for (const Group& group : layout.groups) {
        detect_group(
            group, { crew.users.data(), by_state.data() }, state.surroundings, scratch);
    }
    if (agenda == nullptr && state.fixed.are_plain()) {
        return by_state;
    }
    state.fixed.join(by_state.data(), state.results);
    if (agenda != nullptr) {
        state.phones->conclude(
            *agenda,
            search_sites(*agenda, layout, by_state, state.surroundings, slot, scratch),
            slot,
            state.results);
    }
    return state.results;
}

} // namespace gr::pucch
