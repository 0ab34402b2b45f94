// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include "receiver/noise/dc.h"
#include "receiver/noise/spill.h"
#include "receiver/separation/code_detector.h"
#include "receiver/separation/combs.h"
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
    Timetable timetable;
    int n_rx = 0; // That the users are prepared for
    std::vector<Result> results{};
    ScratchPool pool{};
    ScratchPool joint_pool{};

    void detect_alone(const Turn& turn,
                      const SlotGrids& grids,
                      SlotCount slot,
                      Scratch scratch)
    {
        UserReceiver& user = *turn.user;
        Finding finding{ user.observe(turn, grids, slot, scratch), {}, {} };
        if (user.ends_occasion()) {
            finding.hypothesis =
                user.search(finding.observation, Focus::all_modes, scratch);
        }
        user.conclude(finding, results[turn.index], scratch);
    }

    // False if the joint model has to decide.
    bool detect_by_codes(const Group& group,
                         const CodeGrid& codes,
                         const SlotGrids& grids,
                         SlotCount slot,
                         Scratch scratch)
    {
        const auto measurements = detect_codes(codes, grids, scratch);
        for (int i = 0; i < measurements.size; ++i) {
            const Turn& turn = group.turns[i];
            if (measurements[i]) {
                turn.user->conclude(*measurements[i], results[turn.index]);
            } else {
                detect_alone(turn, grids, slot, scratch);
            }
        }
        return !measurements.empty();
    }

    void reject_dc(const Group& group, const SlotGrids& grids)
    {
        for (const Turn& turn : group.turns) {
            Result& result = results[turn.index];
            if (result.detected() && may_be_dc(turn, grids, result.snr_db)) {
                turn.user->withdraw(result);
                result.metric = 0;
            }
        }
    }

    void detect_jointly(const Group& group,
                        bool has_combs,
                        const SlotGrids& grids,
                        SlotCount slot,
                        Scratch scratch)
    {
        Span<Member> members = scratch.list<Member>(static_cast<int>(group.turns.size()));
        for (const Turn& turn : group.turns) {
            members.push_back(
                { &turn, { turn.user->observe(turn, grids, slot, scratch), {}, {} } });
        }
        if (!has_combs || !detect_on_combs(members, scratch)) {
            detect_together(group, grids, members, scratch, joint_pool.start());
        }
        for (const Member& member : members) {
            member.user().conclude(member.finding, results[member.turn->index], scratch);
        }
    }
};

Receiver::Receiver(const Carrier& carrier,
                   const Users& users,
                   const ReceiverOptions& options)
{
    validate(carrier);
    validate(options);
    d_state = std::make_unique<State>(State{ carrier, options, { carrier, {} } });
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
std::size_t Receiver::n_users() const { return d_state->timetable.users().size(); }

void Receiver::set_users(const Users& users)
{
    const auto& present = d_state->timetable.users();
    std::vector<std::shared_ptr<UserReceiver>> next;
    for (const auto& [resource, size] : users) {
        const std::size_t i = next.size();
        if (i < n_users()) {
            const Link& before = present[i]->decoder().link();
            if (before.size() == size &&
                before.resource().settings() == resource.settings()) {
                next.push_back(present[i]);
                continue;
            }
        }
        next.push_back(within(fmt::format("user {}", i), [&] {
            return std::make_shared<UserReceiver>(
                carrier(), users[i].first, users[i].second, d_state->options);
        }));
    }
    d_state->timetable = Timetable(carrier(), std::move(next));
    d_state->results.assign(users.size(), {});
    d_state->n_rx = 0;
}

void Receiver::prepare(int n_rx)
{
    require_range("n_rx", n_rx, 1, max_antennas, " antennas");
    d_state->n_rx = 0;
    for (const auto& user : d_state->timetable.users()) {
        user->prepare(n_rx);
    }
    d_state->n_rx = n_rx;
}

void Receiver::reset()
{
    for (const auto& user : d_state->timetable.users()) {
        user->reset();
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
    const Scratch scratch = state.pool.start();
    for (const int i : layout.idle) {
        state.timetable.users()[i]->clear(state.results[i]);
    }
    for (const auto& [group, codes, has_combs] : layout.entries) {
        if (group.turns.size() == 1) {
            state.detect_alone(group.turns.front(), input, slot, scratch);
        } else if (!codes ||
                   !state.detect_by_codes(group, *codes, input, slot, scratch)) {
            state.detect_jointly(group, has_combs, input, slot, scratch);
        }
        if (group.touches_dc && state.options.false_alarm < 1) {
            state.reject_dc(group, input);
        }
    }
    if (state.results.size() > 1 && state.options.false_alarm < 1) {
        allow_for_spill(layout, input, state.results, scratch);
    }
    return state.results;
}

} // namespace gr::pucch
