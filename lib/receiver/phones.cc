// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/phones.h"
#include "config/require.h"
#include "link/signal.h"

#include <cmath>

namespace gr::pucch {
namespace {

constexpr std::size_t max_agendas = 1024;
constexpr std::size_t max_expected = 65536;
constexpr int prepared_frames = 16;

// In noise, about this many payloads with an RNTI are decoded in a slot, early and late.
// That bounds the cost of an empty slot. The gate never closes further than the last of
// these.
constexpr float early_budget = 32;
constexpr float late_budget = 8;
constexpr float narrowest_gate = 0.01;

// A phone's PUCCHs cannot all be reported in every slot, so the test is never off.
constexpr double most_false_alarm = 0.5;

Gates gates_for(const std::vector<Site>& sites)
{
    std::array<float, 2> counts{};
    for (const Site& site : sites) {
        for (const Payload& payload : site.payloads) {
            counts.at(payload.is_late ? 1 : 0) +=
                is_anonymous(site.place) || payload.is_told
                    ? 0
                    : 1 / static_cast<float>(site.place.slot_count());
        }
    }
    const auto gate = [](float budget, float count) {
        return std::log(std::max(budget / std::max(count, budget), narrowest_gate));
    };
    return { gate(early_budget, counts[0]), gate(late_budget, counts[1]) };
}

} // namespace

std::vector<Detection> search_sites(const Agenda& agenda,
                                    const Layout& layout,
                                    const std::vector<Result>& by_state,
                                    const Surroundings& surroundings,
                                    SlotCount slot,
                                    Scratch scratch)
{
    const auto n_fixed = static_cast<int>(agenda.crew.users.size() - agenda.sites.size());
    std::vector<Detection> detections;
    const auto add = [&](std::optional<Detection> detection) {
        if (detection) {
            detections.push_back(std::move(*detection));
        }
    };
    for (const Solo& solo : layout.solos) {
        if (const int i = solo.user - n_fixed; i >= 0) {
            add(agenda.states[i]->search(
                agenda.sites[i], solo, surroundings, slot, agenda.gates, scratch));
        }
    }
    for (const int user : layout.grouped) {
        if (const int i = user - n_fixed; i >= 0) {
            add(agenda.states[i]->take(agenda.sites[i], by_state[user], slot));
        }
    }
    return detections;
}

Phones::Phones(const Carrier& carrier,
               const Configs& configs,
               const ReceiverOptions& options)
    : d_carrier(carrier),
      d_configs(configs),
      d_options(options),
      d_arbiter(carrier, configs)
{
    d_options.false_alarm = std::min(options.false_alarm, most_false_alarm);
    for (std::size_t i = 0; i < configs.size(); ++i) {
        if (configs[i]) {
            d_repertoires.try_emplace(static_cast<int>(i), carrier, configs[i]);
        }
    }
}

bool Phones::has_configs(const Configs& configs) const
{
    return std::equal(configs.begin(),
                      configs.end(),
                      d_configs.begin(),
                      d_configs.end(),
                      [](const auto& a, const auto& b) {
                          return a == b || (a && b && a->settings() == b->settings());
                      });
}

void Phones::set_fixed_users(UserStates users)
{
    d_agendas.clear();
    d_fixed = std::move(users);
}

void Phones::prepare(int n_rx)
{
    for (auto& entry : d_agendas) {
        entry.second.n_rx = 0;
    }

    for (int slot = 0; slot < prepared_frames * d_carrier.slots_per_frame(); ++slot) {
        agenda(slot, n_rx);
    }
}

void Phones::reset()
{
    for (const auto& [name, state] : d_states) {
        state->user()->forget();
    }
    d_arbiter.reset();
    d_expected.clear();
}

void Phones::expect(int user, SlotCount slot, int n_harq_ack, const Dci& dci)
{
    const auto phone = d_repertoires.find(user);
    if (phone == d_repertoires.end()) {
        refuse("user", user, "the number of a phone");
    }
    require_slot(slot);
    require_range("n_harq_ack", n_harq_ack, 0, max_uci_bits);
    validate(dci);
    require_range<std::size_t>(
        "DCIs waiting for their slot", d_expected.size() + 1, 1, max_expected);
    phone->second.in(occasions_in(d_carrier, *d_configs[user], slot), n_harq_ack, dci);
    d_expected[{ slot, user }] = { n_harq_ack, dci };
}

void Phones::add_sources(int user, SlotCount slot)
{
    Repertoire& repertoire = d_repertoires.at(user);
    const PucchConfig& config = repertoire.config();
    const auto told = d_expected.find({ slot, user });
    const auto add =
        [&](const Alternatives& alternatives, bool is_told, const Shifts& shifts) {
            if (!alternatives.empty()) {
                d_sources.push_back({ user, &alternatives, is_told });
                d_shifts.push_back(shifts);
            }
        };
    Occasions due = occasions_in(d_carrier, config, slot);
    if (due.uplink_symbols == 0) {
        return;
    }
    std::map<Occasions, Shifts> possible;
    if (config.frame_is_known) {
        possible[due].set();
    }
    for (int shift = 0; shift < d_arbiter.n_shifts() && !config.frame_is_known; ++shift) {
        set_periodic(
            config, slot + SlotCount{ shift } * d_carrier.slots_per_frame(), due);
        possible[due].set(shift);
    }
    for (const auto& [occasions, shifts] : possible) {
        const bool is_told = told != d_expected.end();
        add(is_told ? repertoire.in(occasions, told->second.first, told->second.second)
                    : repertoire.in(occasions),
            is_told,
            shifts);
    }
    add(repertoire.repeated(), false, ~Shifts());
}

Agenda Phones::make_agenda()
{
    std::vector<Site> sites = make_sites(d_carrier, d_sources);
    std::vector<std::shared_ptr<SiteState>> states;
    UserStates users = d_fixed;
    for (const Site& site : sites) {
        std::shared_ptr<SiteState>& state = d_states[site.name];
        if (!state) {
            state = std::make_shared<SiteState>(d_carrier, site, d_options);
        }
        states.push_back(state);
        users.push_back(state->user());
    }
    const Gates gates = gates_for(sites);
    return { std::move(sites),
             std::move(states),
             { d_carrier, std::move(users), d_options },
             gates };
}

Agenda& Phones::agenda(SlotCount slot, int n_rx)
{
    d_sources.clear();
    d_shifts.clear();
    for (const auto& entry : d_repertoires) {
        add_sources(entry.first, slot);
    }
    std::vector<const Alternatives*> key(d_sources.size());
    std::transform(d_sources.begin(),
                   d_sources.end(),
                   key.begin(),
                   [](const Source& source) { return source.alternatives; });
    auto found = d_agendas.find(key);
    if (found == d_agendas.end()) {
        if (d_agendas.size() == max_agendas) {
            d_agendas.clear();
        }
        found = d_agendas.emplace(std::move(key), make_agenda()).first;
    }
    Agenda& agenda = found->second;
    if (std::exchange(agenda.n_rx, n_rx) != n_rx) {
        for (std::size_t i = 0; i < agenda.sites.size(); ++i) {
            agenda.states[i]->prepare(agenda.sites[i], n_rx);
        }
    }
    return agenda;
}

void Phones::conclude(const Agenda& agenda,
                      std::vector<Detection> detections,
                      SlotCount slot,
                      std::vector<Result>& results)
{
    d_expected.erase(d_expected.begin(), d_expected.lower_bound({ slot + 1, 0 }));
    for (const Site* site : d_arbiter.decide(
             std::move(detections), { slot, d_sources, d_shifts }, results)) {
        agenda.states[site - agenda.sites.data()]->confirm();
    }
}

} // namespace gr::pucch
