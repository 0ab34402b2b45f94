// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_reference.h"
#include "config/layout.h"
#include "config/values.h"
#include "link/route.h"
#include "link/stand_ins.h"

#include <array>
#include <bitset>
#include <numeric>
#include <set>
#include <utility>

namespace gr::pucch {

template <>
struct Names<SyncMode> {
    static constexpr std::array list = { "none", "timed", "beacon", "dmrs" };
};

namespace {

// More add little, and cost time in every frame.
constexpr int enough_sequences = 400;
constexpr int enough_elements = 96; // Of one user in one hop
constexpr std::size_t most_pilots = 24;
constexpr double log_odds_against_sending = 4;

// Of the energy that noise would leave unmatched, the share that a search asks for.
// Another base sequence can give one of ours nearly half of a symbol, and several of ours
// most of it, but not in many symbols at once.
double beyond_chance(const DmrsOccasion& occasion, OccasionTest::Senders senders)
{
    const bool is_one = senders == OccasionTest::Senders::one;
    if (!occasion.is_long()) {
        return is_one ? 0.55 : 0.85;
    }
    return is_one ? 0.3 : 0.5;
}

Resource in_every_frame(const Carrier& carrier, Resource resource)
{
    resource.slot_symbols = carrier.symbols_per_slot();
    const int period = period_of(resource);
    if (carrier.slots_per_frame() % period != 0) {
        if (resource.slot_count() > 1) {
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

// What a plan sends whatever its bits are, PRB by PRB.
std::vector<Pilot> pilots_of(const Plan& plan)
{
    const bool has_dmrs =
        std::any_of(plan.symbols.begin(), plan.symbols.end(), [](const auto& symbol) {
            return symbol.has_fixed_dmrs();
        });
    std::vector<Pilot> pilots;
    for (auto next = plan.symbols.begin();
         next != plan.symbols.end() && pilots.size() < most_pilots;) {
        Pilot pilot{};
        for (const auto first = next;
             next != plan.symbols.end() && first->shares_channel(*next);
             ++next) {
            if (const PlanSymbol& symbol = *next;
                symbol.port == 0 && (symbol.has_fixed_dmrs() || !has_dmrs)) {
                pilot.first_subcarrier = symbol.first_subcarrier();
                pilot.symbols.push_back(symbol.symbol);
                pilot.values.conservativeResize(symbol.n_subcarriers(),
                                                pilot.values.cols() + 1);
                pilot.values.rightCols(1) =
                    Eigen::VectorXcf::Map(symbol.sequence.data(), symbol.n_subcarriers())
                        .cast<Complex>();
            }
        }
        Index elements = 0;
        for (Pilot& part : split_by_prb(pilot)) {
            if (elements < enough_elements) {
                elements += (part.values.array() != 0.0).count();
                pilots.push_back(std::move(part));
            }
        }
    }
    return pilots;
}

DmrsPatch empty_patch(const Pilot& pilot)
{
    DmrsPatch patch{
        pilot.first_subcarrier, pilot.symbols, 0, Matrix(pilot.values.size(), 0)
    };
    for (int k = 0; k < subcarriers_per_prb; ++k) {
        patch.subcarriers |= pilot.values.row(k).isZero() ? 0 : 1U << k;
    }
    return patch;
}

bool is_same_place(const DmrsPatch& a, const DmrsPatch& b)
{
    return std::tie(a.first_subcarrier, a.symbols, a.subcarriers) ==
           std::tie(b.first_subcarrier, b.symbols, b.subcarriers);
}

// Gram-Schmidt. The standards' sequences are either orthogonal or the same.
void add_to_basis(const Pilot& pilot, Matrix& basis)
{
    Vector sequence = pilot.values.reshaped().normalized();
    sequence -= basis.lazyProduct(basis.adjoint().lazyProduct(sequence).eval()).eval();
    if (sequence.squaredNorm() > 0.1) {
        basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
        basis.rightCols(1) = sequence.normalized();
    }
}

// Users with the same elements share an occasion, where none is the other's noise.
void add_plan(const Plan& plan, int slot, std::vector<DmrsOccasion>& occasions)
{
    const std::vector<Pilot> pilots = pilots_of(plan);
    DmrsOccasion own{ slot, {} };
    std::transform(
        pilots.begin(), pilots.end(), std::back_inserter(own.patches), empty_patch);
    auto same = std::find_if(occasions.begin(), occasions.end(), [&](const auto& other) {
        return std::equal(own.patches.begin(),
                          own.patches.end(),
                          other.patches.begin(),
                          other.patches.end(),
                          is_same_place);
    });
    if (same == occasions.end()) {
        same = occasions.insert(same, std::move(own));
    }
    for (std::size_t i = 0; i < pilots.size(); ++i) {
        add_to_basis(pilots[i], same->patches[i].basis);
    }
}

// Steps of the golden ratio keep some of every slot and of every resource.
std::vector<DmrsOccasion> thinned_out(std::vector<DmrsOccasion> occasions)
{
    double sequences = 0;
    for (const DmrsOccasion& occasion : occasions) {
        sequences += occasion.n_sequences();
    }
    std::vector<DmrsOccasion> kept;
    double draw = 0;
    for (DmrsOccasion& occasion : occasions) {
        if (draw < enough_sequences / sequences) {
            kept.push_back(std::move(occasion));
        }
        draw = std::fmod(draw + (std::sqrt(5.0) - 1) / 2, 1.0);
    }
    return kept;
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
        if (user.unlisted) {
            continue;
        }
        if (user.config) {
            auto config = std::make_shared<PucchConfig>(*user.config);
            config->frame_is_known = false;
            user.config = config;
            continue;
        }
        user.resource = within(fmt::format("user '{}'", user.name),
                               [&] { return in_every_frame(carrier, user.resource); });
    }
    return users;
}

int DmrsPatch::n_elements() const
{
    return static_cast<int>(std::bitset<subcarriers_per_prb>(subcarriers).count() *
                            symbols.size());
}

int DmrsOccasion::n_elements() const
{
    int count = 0;
    for (const DmrsPatch& patch : patches) {
        count += patch.n_elements();
    }
    return count;
}

int DmrsOccasion::n_sequences() const
{
    Index count = 0;
    for (const DmrsPatch& patch : patches) {
        count += patch.basis.cols();
    }
    return static_cast<int>(count);
}

int DmrsOccasion::n_symbols() const
{
    std::size_t count = 0;
    for (const DmrsPatch& patch : patches) {
        count += patch.symbols.size();
    }
    return static_cast<int>(count);
}

int DmrsOccasion::span() const
{
    int span = 0;
    for (const DmrsPatch& patch : patches) {
        span = std::max(span, patch.symbols.back() - patch.symbols.front() + 1);
    }
    return span;
}

std::vector<DmrsOccasion> dmrs_occasions(const Carrier& carrier,
                                         const std::vector<User>& users)
{
    std::vector<Link> links;
    std::set<Settings> known; // Phones have many resources in common
    for (const User& user :
         stand_ins(carrier, in_every_frame(carrier, listed_users(users)), true)) {
        Resource shared = user.resource;
        shared.rnti = 0;
        if (known.insert(shared.settings()).second ||
            user.resource.format == Format::f0 || user.resource.sr_resource) {
            Route route(carrier, user.resource, user.size);
            for (std::optional<Link>* link : { &route.own, &route.request }) {
                if (*link) {
                    links.push_back(std::move(**link));
                }
            }
        }
    }
    std::vector<DmrsOccasion> occasions;
    for (int slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        std::vector<DmrsOccasion> own;
        for (Link& link : links) {
            for (std::size_t option = 0; option < link.options().size(); ++option) {
                if (link.is_available(option, slot)) {
                    add_plan(*link.plan(option, slot), slot, own);
                }
            }
        }
        std::move(own.begin(), own.end(), std::back_inserter(occasions));
    }
    if (occasions.empty()) {
        throw std::invalid_argument("sync on dmrs needs a user");
    }
    return thinned_out(std::move(occasions));
}

OccasionTest::OccasionTest(const DmrsOccasion& occasion, Senders senders, int n_rx)
    : d_senders(senders),
      d_elements(n_rx * occasion.n_elements()),
      d_chance(1.0 * occasion.n_sequences() / occasion.n_elements()),
      d_log_odds_against(log_odds_against_sending),
      d_beyond_chance(beyond_chance(occasion, senders))
{
    if (senders == Senders::one) {
        d_chance = static_cast<double>(occasion.patches.size()) / occasion.n_elements();
        for (const DmrsPatch& patch : occasion.patches) {
            d_log_odds_against += std::log(patch.basis.cols());
        }
    }
}

double OccasionTest::least_share_in_search() const
{
    return d_chance + d_beyond_chance * (1 - d_chance);
}

double OccasionTest::evidence(double share, double evenness) const
{
    if (share <= d_chance) {
        return 0;
    }
    const double divergence = d_chance * std::log(d_chance / share) +
                              (1 - d_chance) * std::log((1 - d_chance) / (1 - share));
    return std::max(evenness * d_elements * divergence - d_log_odds_against, 0.0);
}

std::vector<OccasionTest> tests_of(const DmrsOccasion& occasion, int n_rx)
{
    std::vector<OccasionTest> tests = { { occasion, OccasionTest::Senders::one, n_rx } };
    if (occasion.n_sequences() > static_cast<int>(occasion.patches.size()) &&
        occasion.n_sequences() < occasion.n_elements()) {
        tests.emplace_back(occasion, OccasionTest::Senders::all, n_rx);
    }
    return tests;
}

} // namespace gr::pucch
