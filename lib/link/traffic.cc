// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/traffic.h"
#include "link/procedure.h"
#include "link/signal.h"
#include "sequence/random.h"

namespace gr::pucch {
namespace {

constexpr int usual_harq_ack_bits = 4;
constexpr int tries_for_a_dci = 12;

template <class T>
const T& draw_from(const std::vector<T>& list, Random& random)
{
    return list[random.engine()() % list.size()];
}

// The phones of one slot.
class Scheduler
{
public:
    Scheduler(const Carrier& carrier, const std::vector<User>& users, SlotCount slot)
        : d_carrier(carrier), d_users(users), d_slot(slot), d_places(users.size())
    {
    }

    Pending draw_periodic(std::size_t user, Random& random)
    {
        const PucchConfig& config = *d_users[user].config;
        Pending pending;
        pending.dci.common = config.common.pucch_resource_common &&
                             random.uniform() < config.traffic.common;
        for (const SrConfig& sr : config.sr) {
            pending.sr.push_back(random.uniform() < config.traffic.sr ? 1 : 0);
            pending.sr_symbol = sr.period_symbols
                                    ? static_cast<int>(random.engine()() % 13)
                                    : pending.sr_symbol;
        }
        std::size_t n_choices = 1;
        for (const CsiReport& report : config.csi) {
            n_choices = std::max(n_choices, report.csi_part1.size());
        }
        const std::size_t choice = random.engine()() % n_choices;
        for (const CsiReport& report : config.csi) {
            const std::vector<int>& sizes = report.csi_part1;
            pending.csi.push_back(
                { {},
                  {},
                  random.bits(sizes[std::min(choice, sizes.size() - 1)]),
                  random.bits(report.csi_part2) });
        }
        if (!book(user, pending)) {
            pending.sr.clear();
            pending.csi.clear();
        }
        return pending;
    }

    void add_harq_ack(std::size_t user, Pending& pending, Random& random)
    {
        const PucchConfig& config = *d_users[user].config;
        const Occasions due = occasions_in(d_carrier, config, d_slot);
        std::vector<Dci> dcis = distinct_dcis(d_carrier, config, due);
        dcis.erase(std::remove_if(
                       dcis.begin(),
                       dcis.end(),
                       [&](const Dci& dci) { return dci.common && !pending.dci.common; }),
                   dcis.end());
        const int most =
            std::min(most_harq_ack_bits(d_carrier, config), usual_harq_ack_bits);
        for (int i = 0; i < tries_for_a_dci && due.uplink_symbols != 0 && !dcis.empty();
             ++i) {
            Pending trial = pending;
            trial.dci = draw_from(dcis, random);
            trial.dci.common = pending.dci.common;
            const int n_pdsch = 1 + static_cast<int>(random.engine()() % due.n_answered);
            trial.dci.n_pdsch = config.harq.multiplexing ? due.n_answered
                                : trial.dci.secondary    ? 1
                                                         : n_pdsch;
            const std::vector<int>& counts = config.traffic.harq_ack;
            const int count = counts.empty()
                                  ? 1 + static_cast<int>(random.engine()() % most)
                                  : draw_from(counts, random);
            trial.harq_ack = random.bits(count * trial.dci.n_pdsch);
            if (book(user, trial)) {
                pending = trial;
                return;
            }
        }
    }

private:
    // Returns false unless all of it goes out, clear of the other phones.
    bool book(std::size_t user, const Pending& pending)
    {
        const PucchConfig& config = *d_users[user].config;
        std::vector<Pucch> pucchs;
        try {
            pucchs = select_pucchs(
                d_carrier, config, occasions_in(d_carrier, config, d_slot), pending);
        } catch (const std::invalid_argument&) {
            return false;
        }
        bool has_ack = false;
        std::vector<Resource> places;
        for (const Pucch& pucch : pucchs) {
            // Repeated HARQ-ACKs begin back to back, so that none runs into the one
            // before.
            has_ack |= !pucch.uci.harq_ack.empty() &&
                       repetition_index(d_carrier, pucch.resource, d_slot) == 0;
            if (!is_clear(user, places.emplace_back(place_of(d_carrier, pucch)))) {
                return false;
            }
        }
        if (has_ack == pending.harq_ack.empty()) {
            return false;
        }
        d_places[user] = std::move(places);
        return true;
    }

    bool is_clear(std::size_t user, const Resource& place) const
    {
        for (std::size_t other = 0; other < d_places.size(); ++other) {
            for (const Resource& taken : d_places[other]) {
                if (other != user && !are_separable(d_carrier, place, taken)) {
                    return false;
                }
            }
        }
        return true;
    }

    const Carrier& d_carrier;
    const std::vector<User>& d_users;
    SlotCount d_slot;
    std::vector<std::vector<Resource>> d_places; // By user
};

} // namespace

std::optional<Uci>
test_uci(const User& user, std::size_t index, SlotCount slot, std::uint64_t seed)
{
    Random random{ seed, index, static_cast<std::uint64_t>(slot) };
    if (user.config || random.uniform() >= user.activity) {
        return std::nullopt;
    }
    Uci uci = user.fixed;
    for (const auto& field : uci_fields) {
        if ((uci.*field.bits).empty()) {
            uci.*field.bits = random.bits(user.size.*field.count);
        }
    }
    return uci;
}

std::vector<Offer> draw_offers(const Carrier& carrier,
                               const std::vector<User>& users,
                               SlotCount slot,
                               std::uint64_t seed)
{
    std::vector<Offer> offers(users.size());
    std::vector<std::size_t> phones;
    for (std::size_t i = 0; i < users.size(); ++i) {
        offers[i].uci = test_uci(users[i], i, slot, seed);
        if (users[i].config) {
            phones.push_back(i);
        }
    }
    if (phones.empty()) {
        return offers;
    }
    Scheduler scheduler(carrier, users, slot);
    Random random{ seed, max_users, static_cast<std::uint64_t>(slot) };
    // They take turns at having the first choice.
    std::rotate(phones.begin(),
                phones.begin() +
                    static_cast<std::ptrdiff_t>(random.engine()() % phones.size()),
                phones.end());
    for (const std::size_t i : phones) {
        offers[i].pending = scheduler.draw_periodic(i, random);
    }
    for (const std::size_t i : phones) {
        if (random.uniform() < users[i].activity) {
            scheduler.add_harq_ack(i, *offers[i].pending, random);
        }
    }
    return offers;
}

std::vector<Pending> test_traffic(const Carrier& carrier,
                                  const std::vector<User>& users,
                                  SlotCount slot,
                                  std::uint64_t seed)
{
    validate(carrier, users);
    require_slot(slot);
    std::vector<Pending> all;
    for (const Offer& offer : draw_offers(carrier, users, slot, seed)) {
        all.push_back(offer.pending.value_or(Pending()));
    }
    return all;
}

} // namespace gr::pucch
