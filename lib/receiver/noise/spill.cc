// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/spill.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

constexpr int width = subcarriers_per_prb;
// What spill leaves beside the codeword is noise, so it never shows a higher SNR.
constexpr double highest_snr_db = 10;
// At 500 km/h, the spill is 22 dB below its source. A PRB away it is a tenth of that.
constexpr double least_gap_db = 20;
constexpr double most_spill = 0.01;
constexpr double next_prb_share = 0.1;
// A source that cannot make this much of a user's power is left out.
constexpr double negligible_share = 0.1;
// A threshold is some four times the noise that it is set for, and matching_energy()
// finds at least twice what the prior's few modes would.
constexpr double spill_weight = 2;
// The spill's shape is known only roughly. So of what would match by chance alone, only
// this share is let off; and far away it may be this much stronger.
constexpr double white_share = 0.55;
constexpr double far_margin = 3;

// A detected user, with the option that its bits imply.
struct Heard {
    const Turn* turn;
    Result* result;
    int option;
    const std::uint8_t* uci_bits;

    UserReceiver& user() const { return *turn->user; }
    Span<const Hop> hops() const { return turn->hops[option]; }
    const gr_complex* pattern(const Hop& hop, Scratch& scratch) const
    {
        const Coding& coding = user().decoder().coding(option);
        return pattern_of(hop, coding, encode(coding, uci_bits, scratch).data, scratch);
    }
};

Heard hear(const Turn& turn, Result& result, Scratch& scratch)
{
    const Link& link = turn.user->decoder().link();
    std::uint8_t* bits = scratch.filled<std::uint8_t>(link.size().total()).data;
    std::uint8_t* next = bits;
    for (const UciField& field : uci_fields) {
        const Bits& own = *result.uci.*field.bits;
        next = std::copy(own.begin(), own.end(), next);
    }
    int option = 0;
    while (option + 1 < static_cast<int>(turn.hops.size()) &&
           (turn.hops[option].empty() || !link.options()[option].is_implied_by(bits))) {
        ++option;
    }
    return { &turn, &result, option, bits };
}

// One PRB of a strong user's hop.
struct Source {
    Area area;
    const gr_complex* pattern;
    int stride;
    double power;
    double slope_power; // Of the gain's change from symbol to symbol

    gr_complex sent(int l, int k) const { return pattern[l * stride + k]; }

    // In PRBs; 0 if they overlap.
    int distance_to(const Area& other) const
    {
        const int above = other.first_subcarrier - area.first_subcarrier;
        return std::max({ above, width - above - other.n_subcarriers, 0 }) / width;
    }

    bool can_reach(const Area& other, double other_power) const
    {
        const int distance = distance_to(other);
        const double share = distance == 0 ? 1 : next_prb_share / distance / distance;
        return area.first_symbol < other.first_symbol + other.n_symbols &&
               other.first_symbol < area.first_symbol + area.n_symbols &&
               power * most_spill * share > negligible_share * other_power;
    }

    // A gain that changes by 1 over a symbol moves 1 / (2 pi d) of each subcarrier to the
    // one that is d away.
    gr_complex spill_on(int l, int subcarrier) const
    {
        gr_complex sum = 0;
        for (int k = 0; k < width; ++k) {
            if (const int d = subcarrier - area.first_subcarrier - k; d != 0) {
                sum += sent(l, k) / static_cast<float>(2 * pi * d);
            }
        }
        return sum;
    }
};

bool can_reach_any(const Source& source, Span<Heard> suspects)
{
    for (const Heard& weak : suspects) {
        for (const Hop& hop : weak.hops()) {
            if (source.can_reach(hop.area, weak.user().power())) {
                return true;
            }
        }
    }
    return false;
}

// A hop of one symbol shows no slope.
void add_sources(const Heard& strong,
                 Span<Heard> suspects,
                 Span<Source>& sources,
                 Scratch& scratch)
{
    for (const Hop& hop : strong.hops()) {
        const gr_complex* pattern = nullptr;
        for (int k = 0; k < hop.area.n_subcarriers && hop.area.n_symbols > 1;
             k += width) {
            Source source{
                hop.area, nullptr, hop.area.n_subcarriers, strong.user().power(), 0
            };
            source.area.first_subcarrier += k;
            source.area.n_subcarriers = width;
            if (can_reach_any(source, suspects)) {
                pattern = pattern != nullptr ? pattern : strong.pattern(hop, scratch);
                source.pattern = pattern + k;
                sources.push_back(source);
            }
        }
    }
}

// One antenna's grid, which is filled in only where the sources are.
struct Rest {
    gr_complex* elements;
    int n_subcarriers;

    gr_complex* row(const Area& area, int l) const
    {
        return elements + std::ptrdiff_t{ area.first_symbol + l } * n_subcarriers +
               area.first_subcarrier;
    }

    // The least-squares gain of the source's pattern under a weight for each symbol.
    template <class Weight>
    Complex gain_of(const Source& source, Weight weight) const
    {
        Complex sum = 0;
        double energy = 0;
        for (int l = 0; l < source.area.n_symbols; ++l) {
            for (int k = 0; k < width; ++k) {
                const Complex sent = weight(l) * Complex(source.sent(l, k));
                sum += std::conj(sent) * Complex(row(source.area, l)[k]);
                energy += std::norm(sent);
            }
        }
        return energy > 0 ? sum / energy : 0;
    }
};

// The steady parts go first, or one user's cover would look like another's slope.
void measure_slopes(Span<Source> sources, const SlotGrids& grids, int antenna, Rest rest)
{
    for (const Source& source : sources) {
        const Area& area = source.area;
        for (int l = 0; l < area.n_symbols; ++l) {
            const auto first =
                grids.position(antenna, area.first_symbol + l, area.first_subcarrier);
            std::copy_n(grids.elements + first, width, rest.row(area, l));
        }
    }
    for (const Source& source : sources) {
        const gr_complex gain(rest.gain_of(source, [](int) { return 1.0; }));
        for (int l = 0; l < source.area.n_symbols; ++l) {
            for (int k = 0; k < width; ++k) {
                rest.row(source.area, l)[k] -= gain * source.sent(l, k);
            }
        }
    }
    for (Source& source : sources) {
        const double middle = (source.area.n_symbols - 1) / 2.0;
        source.slope_power +=
            std::norm(rest.gain_of(source, [&](int l) { return l - middle; })) /
            grids.n_rx;
    }
}

// The energy of the source's spill that a channel, steady but with any gain on each
// subcarrier, would put down to `pattern`. Far away its shape depends on the channel's
// delays, so all of it counts.
double matching_energy(const Source& source, const Area& area, const gr_complex* pattern)
{
    double matching = 0;
    double all = 0;
    for (int k = 0; k < area.n_subcarriers; ++k) {
        gr_complex sum = 0;
        float own = 0;
        for (int l = 0; l < area.n_symbols; ++l) {
            const gr_complex sent = pattern[l * area.n_subcarriers + k];
            const int place = area.first_symbol + l - source.area.first_symbol;
            own += std::norm(sent);
            if (place >= 0 && place < source.area.n_symbols) {
                const gr_complex spill =
                    source.spill_on(place, area.first_subcarrier + k);
                sum += std::conj(sent) * spill;
                all += std::norm(spill);
            }
        }
        matching += own > 1e-6F ? std::norm(sum) / own : 0;
    }
    switch (source.distance_to(area)) {
    case 0: // It is spread evenly here, so some has been measured with the noise
        return source.slope_power *
               std::max(matching - white_share * all / area.n_symbols, 0.0);
    case 1:
        return source.slope_power * matching;
    default:
        return source.slope_power * far_margin * all;
    }
}

void discount(const Heard& weak, Span<Source> sources, Scratch scratch)
{
    const double power = weak.user().power();
    double spill = 0;
    int n_elements = 0;
    for (const Hop& hop : weak.hops()) {
        const gr_complex* pattern = weak.pattern(hop, scratch);
        n_elements += hop.area.size();
        for (const Source& source : sources) {
            if (source.can_reach(hop.area, power)) {
                spill += matching_energy(source, hop.area, pattern);
            }
        }
    }
    if (spill > 0) {
        weak.result->metric *=
            std::max(0.0, 1 - spill_weight * spill / n_elements / power);
        if (weak.result->metric < 1) {
            weak.user().withdraw(*weak.result);
        }
    }
}

} // namespace

void allow_for_spill(const Layout& layout,
                     const SlotGrids& grids,
                     std::vector<Result>& results,
                     Scratch scratch)
{
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for (const Result& result : results) {
        if (result.detected()) {
            lowest = std::min(lowest, result.snr_db);
            highest = std::max(highest, result.snr_db);
        }
    }
    const double suspect_db = std::min(highest - least_gap_db, highest_snr_db);
    if (lowest > suspect_db) {
        return;
    }
    Span<Heard> all = scratch.list<Heard>(static_cast<int>(results.size()));
    Span<Heard> suspects = scratch.list<Heard>(static_cast<int>(results.size()));
    int n_prb = 0;
    for (const Layout::Entry& entry : layout.entries) {
        for (const Turn& turn : entry.group.turns) {
            if (Result& result = results[turn.index]; result.detected()) {
                const Heard& heard = all.push_back(hear(turn, result, scratch));
                if (result.snr_db <= suspect_db) {
                    suspects.push_back(heard);
                }
                for (const Hop& hop : heard.hops()) {
                    n_prb += hop.area.n_subcarriers / width;
                }
            }
        }
    }
    Span<Source> sources = scratch.list<Source>(n_prb);
    for (const Heard& heard : all) {
        add_sources(heard, suspects, sources, scratch);
    }
    const Rest rest{ scratch.take<gr_complex>(grids.n_symbols * grids.n_subcarriers).data,
                     grids.n_subcarriers };
    for (int antenna = 0; antenna < grids.n_rx; ++antenna) {
        measure_slopes(sources, grids, antenna, rest);
    }
    for (const Heard& weak : suspects) {
        discount(weak, sources, scratch);
    }
}

} // namespace gr::pucch
