// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/values.h"
#include "receiver/joint.h"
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
    std::vector<std::shared_ptr<UserReceiver>> users;
};

Receiver::Receiver(const Carrier& carrier,
                   const Users& users,
                   const ReceiverOptions& options)
    : d_state(std::make_unique<State>(State{ carrier, options, {} }))
{
    validate(carrier);
    validate(options);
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
    std::vector<std::shared_ptr<UserReceiver>> next;
    for (const auto& [resource, size] : users) {
        const std::size_t i = next.size();
        if (i < n_users()) {
            const Link& before = d_state->users[i]->decoder().link();
            if (before.size() == size &&
                before.resource().settings() == resource.settings()) {
                next.push_back(d_state->users[i]);
                continue;
            }
        }
        next.push_back(within(fmt::format("user {}", i), [&] {
            return std::make_shared<UserReceiver>(
                carrier(), users[i].first, users[i].second, d_state->options);
        }));
    }
    d_state->users = std::move(next);
}

void Receiver::prepare(int n_rx)
{
    require_range("n_rx", n_rx, 1, max_antennas, " antennas");
    for (const auto& user : d_state->users) {
        user->prepare(n_rx);
    }
}

void Receiver::reset()
{
    for (const auto& user : d_state->users) {
        user->reset();
    }
}

std::vector<Result> Receiver::detect(const gr_complex* grids, int n_rx, SlotCount slot)
{
    prepare(n_rx);
    require_slot(slot);
    const SlotGrids input{
        grids, n_rx, carrier().symbols_per_slot(), carrier().n_subcarriers()
    };
    std::vector<UserReceiver*> due;
    for (const auto& user : d_state->users) {
        due.push_back(user->begin_slot(slot) ? user.get() : nullptr);
    }
    std::vector<Result> results(n_users());
    for (const Group& group : find_groups(carrier(), due)) {
        const bool is_shared = group.users.size() > 1;
        std::vector<Member> members;
        for (const std::size_t i : group.users) {
            Finding finding{ due[i]->observe(input), {}, {} };
            if (!is_shared && due[i]->ends_occasion()) {
                finding.hypothesis = due[i]->search(finding.observation);
            }
            members.push_back({ due[i], std::move(finding) });
        }
        if (is_shared) {
            detect_together(group, input, members);
        }
        for (std::size_t m = 0; m < members.size(); ++m) {
            results[group.users[m]] =
                members[m].user->conclude(std::move(members[m].finding));
        }
    }
    return results;
}

} // namespace gr::pucch
