// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/layout.h"
#include "config/printable.h"
#include "link/link.h"
#include "link/mapping.h"
#include "sequence/random.h"
#include <gnuradio/pucch/collisions.h>

#include <fmt/format.h>

#include <bitset>
#include <deque>
#include <numeric>

namespace gr::pucch {
namespace {

// Sequences hop, so two users can be orthogonal in one slot by chance.
constexpr int slots_tried = 4;

// One of a user's options, with random values in place of its bits: what is orthogonal
// under those is orthogonal under all.
class Signal
{
public:
    Signal(Link& link, int option, Random& random) : d_link(&link), d_option(option)
    {
        d_values.resize(link.options()[option].coding.n_values());
        std::generate(
            d_values.begin(), d_values.end(), [&] { return phasor(random.uniform()); });
        for (int repetition = 0; repetition < link.resource().slot_count();
             ++repetition) {
            for (const PlanSymbol& symbol :
                 link.plan(option, 0, { repetition, repetition })->symbols) {
                d_symbols |= 1U << symbol.symbol;
                for (int prb = symbol.start_prb; prb < symbol.start_prb + symbol.n_prb;
                     ++prb) {
                    d_prbs.set(prb);
                }
            }
        }
    }

    std::optional<SlotCount> collides_with(const Signal& other, Scratch scratch) const
    {
        if ((d_symbols & other.d_symbols) == 0 || (d_prbs & other.d_prbs).none()) {
            return std::nullopt;
        }
        const Resource& own = d_link->options()[d_option].resource;
        const Resource& theirs = other.d_link->options()[other.d_option].resource;
        const int period = period_of(own);
        const int step = std::gcd(period, period_of(theirs));
        for (int repetition = 0; repetition < own.slot_count(); ++repetition) {
            const SlotCount first = own.offset_slots + repetition;
            if (((first - theirs.offset_slots) % step + step) % step >=
                theirs.slot_count()) {
                continue; // They never meet
            }
            const SlotCount end =
                first + SlotCount{ slots_tried } * period * period_of(theirs);
            int tried = 0;
            for (SlotCount slot = first; slot < end && tried < slots_tried;
                 slot += period) {
                if (is_in(slot) && other.is_in(slot)) {
                    if (overlap(other, slot, scratch) > 0.01) {
                        return slot;
                    }
                    ++tried;
                }
            }
        }
        return std::nullopt;
    }

private:
    bool is_in(SlotCount slot) const { return d_link->is_available(d_option, slot); }
    const std::vector<PlanSymbol>& symbols(SlotCount slot) const
    {
        return d_link->plan(d_option, slot)->symbols;
    }

    const gr_complex* elements(const PlanSymbol& symbol, Scratch& scratch) const
    {
        gr_complex* written = scratch.take<gr_complex>(symbol.n_subcarriers()).data;
        write_pattern(&symbol, 1, d_values.data(), written);
        return written;
    }

    // The largest correlation of a hop with one of the other's. A channel is taken to be
    // flat over all PRBs of a hop.
    float overlap(const Signal& other, SlotCount slot, Scratch scratch) const
    {
        std::map<std::array<int, 4>, gr_complex> sums;
        for (const PlanSymbol& a : symbols(slot)) {
            for (const PlanSymbol& b : other.symbols(slot)) {
                const int first = std::max(a.first_subcarrier(), b.first_subcarrier());
                const int end = subcarriers_per_prb *
                                std::min(a.start_prb + a.n_prb, b.start_prb + b.n_prb);
                if (a.symbol != b.symbol || first >= end) {
                    continue;
                }
                Scratch rest = scratch;
                const gr_complex* x = elements(a, rest) + (first - a.first_subcarrier());
                const gr_complex* y =
                    other.elements(b, rest) + (first - b.first_subcarrier());
                sums[{ a.port, a.hop, b.port, b.hop }] +=
                    inner_product(x, y, end - first);
            }
        }
        float most = 0;
        for (const auto& entry : sums) {
            most = std::max(most, std::abs(entry.second));
        }
        return most;
    }

    Link* d_link;
    int d_option;
    std::vector<gr_complex> d_values;
    std::uint32_t d_symbols = 0;
    std::bitset<320> d_prbs;
};

std::optional<SlotCount> first_clash(const std::vector<Signal>& first,
                                     const std::vector<Signal>& second,
                                     Scratch scratch)
{
    for (const Signal& a : first) {
        for (const Signal& b : second) {
            if (const auto slot = a.collides_with(b, scratch)) {
                return slot;
            }
        }
    }
    return std::nullopt;
}

} // namespace

std::vector<Collision>
find_collisions(const Carrier& carrier, const std::vector<User>& users, int limit)
{
    validate(carrier, users);
    std::deque<Link> links;
    std::vector<std::vector<Signal>> signals;
    std::vector<Collision> found;
    Random random{ 0 };
    ScratchPool pool;
    for (const User& user : users) {
        const auto second = static_cast<int>(signals.size());
        auto& own = signals.emplace_back();
        if (user.config) { // Phones share resources by design, and a scheduler keeps them
                           // apart
            continue;
        }
        Link& link = links.emplace_back(carrier, user.resource, user.size);
        for (int option = 0; option < static_cast<int>(link.options().size()); ++option) {
            own.emplace_back(link, option, random);
        }
        for (int first = 0; first < second; ++first) {
            if (static_cast<int>(found.size()) >= limit) {
                return found;
            }
            if (const auto slot = first_clash(signals[first], own, pool.start())) {
                found.push_back({ first, second, *slot });
            }
        }
    }
    return found;
}

std::string to_string(const Collision& collision, const std::vector<User>& users)
{
    return fmt::format("users '{}' and '{}' collide, as in slot {}: they share elements, "
                       "and no cyclic shift or cover separates them",
                       printable(users.at(collision.first).name),
                       printable(users.at(collision.second).name),
                       collision.slot);
}

} // namespace gr::pucch
