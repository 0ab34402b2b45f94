// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/repertoire.h"
#include "config/values.h"
#include "link/signal.h"

namespace gr::pucch {
namespace {

// A state of SR and CSI.
struct Standing {
    Pending pending;
    bool is_usual;
};

// The reports in `mask`, each in the `choice`-th of its sizes.
std::vector<Uci>
reports_of(const PucchConfig& config, std::uint32_t mask, std::size_t choice)
{
    std::vector<Uci> reports(config.csi.size());
    for (std::size_t i = 0; i < reports.size(); ++i) {
        if ((mask >> i & 1U) != 0) {
            const std::vector<int>& sizes = config.csi[i].csi_part1;
            reports[i].csi_part1.resize(sizes[std::min(choice, sizes.size() - 1)]);
            reports[i].csi_part2.resize(config.csi[i].csi_part2);
        }
    }
    return reports;
}

// Usually all reports that are due are there. But DRX may hold back any of them.
std::vector<Standing> report_states(const PucchConfig& config, std::uint32_t due)
{
    std::vector<std::uint32_t> masks = { due };
    std::size_t n_choices = 1;
    for (std::size_t i = 0; i < config.csi.size(); ++i) {
        if ((due >> i & 1U) != 0) {
            n_choices = std::max(n_choices, config.csi[i].csi_part1.size());
            masks.push_back(1U << i);
        }
    }
    masks.push_back(0);
    masks.erase(std::unique(masks.begin(), masks.end()), masks.end());
    std::vector<Standing> states;
    for (const std::uint32_t mask : masks) {
        for (std::size_t choice = 0; choice < (mask == 0 ? 1 : n_choices); ++choice) {
            states.push_back(
                { { {}, {}, {}, 0, reports_of(config, mask, choice) }, mask == due });
        }
    }
    return states;
}

// Of several positive SRs only one shows in a PUCCH.
std::vector<Standing> standing_states(const PucchConfig& config, const Occasions& due)
{
    std::vector<Standing> states;
    for (const Standing& negative : report_states(config, due.csi)) {
        states.push_back(negative);
        for (std::size_t i = 0; i < config.sr.size(); ++i) {
            const int step = config.sr[i].period_symbols.value_or(14);
            for (int symbol = 0; symbol < 14 && (due.sr >> i & 1U) != 0; symbol += step) {
                Pending& pending = states.emplace_back(negative).pending;
                pending.sr.resize(i + 1);
                pending.sr[i] = 1;
                pending.sr_symbol = symbol;
            }
        }
    }
    return states;
}

} // namespace

// Keeps each PUCCH once.
class Repertoire::Collector
{
public:
    Collector(Repertoire& owner, bool takes_repeated)
        : d_owner(owner), d_takes_repeated(takes_repeated)
    {
    }

    // Returns whether the HARQ-ACK has a resource.
    bool add(const Occasions& due,
             const std::vector<Standing>& states,
             int n_harq_ack,
             const Dci& dci)
    {
        bool is_sent = false;
        for (const Standing& state : states) {
            Pending pending = state.pending;
            pending.dci = dci;
            pending.harq_ack.resize(n_harq_ack);
            try {
                for (Pucch& pucch :
                     select_pucchs(d_owner.d_carrier, d_owner.config(), due, pending)) {
                    add_values(pucch, state.is_usual && !dci.common);
                }
                is_sent = true;
            } catch (const std::invalid_argument&) { // The DCI is one that no base
                                                     // station would send
                continue;
            }
        }
        return is_sent;
    }

    void add_all(const Occasions& due)
    {
        const std::vector<Standing> states = standing_states(d_owner.config(), due);
        const std::vector<Dci> dcis =
            distinct_dcis(d_owner.d_carrier, d_owner.config(), due);
        add(due, states, 0, {});
        const int most_by_cce = d_owner.d_carrier.standard == Standard::lte ? 4 : 2;
        bool is_sent = true;
        for (int count = 1;
             count <= most_harq_ack_bits(d_owner.d_carrier, d_owner.config()) &&
             (count <= 4 || is_sent);
             ++count) {
            is_sent = false;
            for (const Dci& dci : dcis) {
                // NR's later sets, and LTE's formats 3 to 5, have no use for the CCE.
                if (count <= most_by_cce || (dci.first_cce == 0 && !dci.common)) {
                    is_sent |= add(due, states, count, dci);
                }
            }
        }
    }

    Alternatives take() { return std::move(d_all); }

private:
    void add_values(Pucch& pucch, bool is_usual)
    {
        const std::size_t n_bits =
            has_place_for_each_value(pucch.resource) ? pucch.uci.harq_ack.size() : 0;
        for (int value = 0;
             value < 1 << n_bits && (pucch.resource.slot_count() > 1) == d_takes_repeated;
             ++value) {
            for (std::size_t i = 0; i < n_bits; ++i) {
                pucch.uci.harq_ack[i] = value >> i & 1;
            }
            add_once(pucch, value, is_usual);
        }
    }

    void add_once(Pucch& pucch, int value, bool is_usual)
    {
        Resource place = place_of(d_owner.d_carrier, pucch);
        const bool is_selected = !pucch.resource.more_n_pucch.empty();
        pucch.id = is_selected ? place.n_pucch : pucch.id;
        const Where where = { pucch.id.value_or(-1),
                              pucch.r_pucch.value_or(-1),
                              static_cast<int>(place.format),
                              place.start_symbol,
                              place.n_prb,
                              place.initial_cyclic_shift,
                              place.shortened ? 1 : 0,
                              place.n_slots,
                              place.n_interlaced_prb,
                              place.n_ports() > 1 ? place.n_pucch_port1.front() : -1 };
        const UciSize size = pucch.uci.size();
        const bool has_sr = is_anonymous(place) && pucch.uci.sr == Bits{ 1 };
        const auto [entry, is_new] = d_index.emplace(Key{ where,
                                                          { size.harq_ack,
                                                            size.sr,
                                                            size.csi_part1,
                                                            size.csi_part2,
                                                            has_sr ? 1 : 0,
                                                            is_selected ? value : -1 },
                                                          pucch.reports },
                                                     d_all.size());
        if (!is_new) {
            d_all[entry->second].is_usual |= is_usual;
            return;
        }
        auto& name = d_owner.d_names[where];
        if (!name) {
            std::string text;
            for (const auto& [key, value] : place.settings()) {
                text += fmt::format("{}={} ", key, to_text(value));
            }
            name = std::make_shared<std::string>(text);
        }
        d_all.push_back({ pucch, std::move(place), name, is_usual });
    }

    using Key = std::tuple<Where, std::array<int, 6>, std::vector<int>>;

    Repertoire& d_owner;
    bool d_takes_repeated;
    Alternatives d_all;
    std::map<Key, std::size_t> d_index;
};

Repertoire::Repertoire(const Carrier& carrier, std::shared_ptr<const PucchConfig> config)
    : d_carrier(carrier), d_config(std::move(config))
{
}

const Alternatives& Repertoire::in(const Occasions& due)
{
    auto found = d_blind.find(due);
    if (found == d_blind.end()) {
        Collector collector(*this, false);
        if (due.uplink_symbols != 0) {
            collector.add_all(due);
        }
        found = d_blind.emplace(due, collector.take()).first;
    }
    return found->second;
}

const Alternatives& Repertoire::in(const Occasions& due, int n_harq_ack, const Dci& dci)
{
    const auto key = std::tuple(due, n_harq_ack, dci.settings());
    auto found = d_told.find(key);
    if (found == d_told.end()) {
        select_pucchs(d_carrier,
                      config(),
                      due,
                      { Bits(n_harq_ack), dci, {}, 0, {} }); // For its refusal
        Collector collector(*this, false);
        collector.add(due, standing_states(config(), due), n_harq_ack, dci);
        found = d_told.emplace(key, collector.take()).first;
    }
    return found->second;
}

const Alternatives& Repertoire::repeated()
{
    if (!d_repeated) {
        Collector collector(*this, true);
        const auto& resources = config().resources;
        if (config().harq.n_slots > 1 ||
            std::any_of(resources.begin(), resources.end(), [](const auto& entry) {
                return entry.second.n_slots > 1;
            })) {
            for (const Occasions& due : simple_occasions()) {
                collector.add_all(due);
            }
        }
        d_repeated = collector.take();
    }
    return *d_repeated;
}

std::vector<Occasions> Repertoire::simple_occasions() const
{
    Occasions plain{ 0, 0, (1U << d_carrier.symbols_per_slot()) - 1 };
    for (int slot = 0; slot < d_carrier.tdd_period_slots(); ++slot) {
        plain.n_answered = std::max(plain.n_answered,
                                    occasions_in(d_carrier, config(), slot).n_answered);
    }
    std::vector<Occasions> all = { plain };
    for (std::size_t i = 0; i < config().sr.size(); ++i) {
        all.emplace_back(plain).sr = 1U << i;
    }
    for (std::size_t i = 0; i < config().csi.size(); ++i) {
        all.emplace_back(plain).csi = 1U << i;
    }
    return all;
}

} // namespace gr::pucch
