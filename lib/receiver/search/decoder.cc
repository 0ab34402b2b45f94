// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/decoder.h"


#include "receiver/search/soft_bits.h"

#include <algorithm>
#include <functional>

namespace gr::pucch {
namespace {

// The energy, over all elements and antennas and relative to the noise, that the prior is
// scaled for. It is somewhat less than fading channels need for 1 % errors, since the
// prior is wider than they are. Twice this costs about 0.15 dB.
constexpr double design_energy = 30;
constexpr double design_energy_per_bit = 8;

// This many of the best hypotheses get a second look, if they explain `close_share` of
// the best one's energy, give or take `close_margin` times the power per element.
constexpr int short_list = 4;
constexpr float close_share = 0.65;
constexpr float close_margin = 1;

// The flat mode is tried alone, then the first four, and each ends the search if it
// leaves no doubt. Noise has a twelfth of its energy in the flat gains.
constexpr float least_flat_share = 0.2;
constexpr float sure_score = 10;

constexpr int list_passes = 4;

bool have_dmrs(Observation observation)
{
    return std::all_of(observation.begin(), observation.end(), [](Receptions receptions) {
        return std::all_of(receptions.begin(),
                           receptions.end(),
                           [](const Reception& hop) { return hop.dmrs_dimensions > 0; });
    });
}

// The option that has twice the flat energy of any other, if those have been measured.
std::optional<int> clear_option(Observation observation)
{
    std::optional<int> best;
    std::array<float, 2> energies{}; // The most, and the next
    for (int option = 0; option < observation.size; ++option) {
        float energy = 0;
        for (const Reception& reception : observation[option]) {
            energy += reception.flat_energy;
        }
        energies[1] = std::max(energies[1], std::min(energies[0], energy));
        if (energy > energies[0]) {
            energies[0] = energy;
            best = option;
        }
    }
    return energies[0] > 2 * energies[1] ? best : std::nullopt;
}

} // namespace

Decoder::Decoder(const Carrier& carrier,
                 const Resource& resource,
                 const UciSize& size,
                 const ReceiverOptions& options,
                 const std::optional<Resource>& yields_to)
    : d_hops(carrier, resource, size, yields_to), d_options(options)
{
    link().require_sr_path();
    const auto& symbols = d_hops.of_occasion(0).front()->plan->symbols;
    // Without DMRS there is nothing for a conventional receiver to estimate the channel
    // from.
    const bool scores_all = options.algorithm != Algorithm::conventional ||
                            std::none_of(symbols.begin(),
                                         symbols.end(),
                                         std::mem_fn(&PlanSymbol::has_fixed_dmrs));
    for (const Option& option : link().options()) {
        if (scores_all && Codebook::can_hold(option.coding)) {
            d_codebooks.emplace_back(option.coding);
        }
    }
    const auto& blocks = coding(0).blocks;
    d_has_crc = std::any_of(blocks.begin(), blocks.end(), [](const CodeBlock& block) {
        return block.has_crc();
    });
    d_options_are_messages =
        std::all_of(d_codebooks.begin(), d_codebooks.end(), [](const Codebook& codebook) {
            return codebook.n_messages() == 1;
        });

    double n_elements = 0;
    for (const Hop* hop : d_hops.of_occasion(0)) {
        n_elements += hop->area.size();
    }
    d_design_snr = static_cast<float>(
        (design_energy + design_energy_per_bit * size.total()) / n_elements);

    const auto n_implied = static_cast<int>(link().options().front().implied.size());
    const auto log_count_of = [&](int n_bits) {
        return static_cast<float>(std::log(n_options()) +
                                  (n_bits - n_implied) * std::log(2));
    };
    d_log_count = log_count_of(size.total());
    d_log_part1_count = log_count_of(size.total() - size.csi_part2);
}

Hypothesis
Decoder::hypothesis(int option, Span<std::uint8_t> uci_bits, Scratch& scratch) const
{
    return on_option(
        option, { option, uci_bits, encode(coding(option), uci_bits.data, scratch) });
}

Hypothesis Decoder::hypothesis(const Candidate& candidate, Scratch& scratch) const
{
    const Span<std::uint8_t> bits = scratch.take<std::uint8_t>(link().size().total());
    d_codebooks[candidate.option].place(candidate.entry.message, bits.data);
    return hypothesis(candidate.option, bits, scratch);
}

Hypothesis Decoder::on_option(int option, Hypothesis found) const
{
    found.option = option;
    for (const auto& [place, bit] : link().options()[option].implied) {
        found.uci_bits[place] = bit;
    }
    return found;
}

std::optional<Hypothesis>
Decoder::search(Observation observation, float design_snr, Scratch& scratch) const
{
    if (std::all_of(
            observation.begin(), observation.end(), std::mem_fn(&Receptions::empty))) {
        return std::nullopt;
    }
    // A polar code's list is far quicker than its codebook, but needs DMRS in every hop.
    return d_codebooks.empty() || (d_has_crc && have_dmrs(observation))
               ? search_lists(observation, design_snr, scratch)
               : search_codebooks(observation, design_snr, scratch);
}

Hypothesis
Decoder::search_lists(Observation observation, float snr, Scratch& scratch) const
{
    const bool uses_data = d_options.algorithm != Algorithm::conventional;
    const ListEffort effort{ d_options.list_size,
                             uses_data ? list_passes : 1,
                             uses_data };
    std::optional<Hypothesis> best;
    float best_score = 0;
    for (int option = 0; option < observation.size; ++option) {
        if (observation[option].empty()) {
            continue;
        }
        WienerEvidence evidence(observation[option], coding(option), snr, scratch);
        Hypothesis found =
            list_search(coding(option), link().size().total(), evidence, effort, scratch);
        found.dmrs_levels = evidence.dmrs_levels();
        const float score =
            observation.size > 1 ? evidence.score(found.signs.data, scratch) : 0;
        if (!best || score > best_score) {
            best = on_option(option, found);
            best_score = score;
        }
    }
    return *best;
}

bool Decoder::decodes_at_once(Receptions receptions,
                              float design_snr,
                              Scratch scratch) const
{
    WienerEvidence evidence(receptions, coding(0), design_snr, scratch);
    return list_search(
               coding(0), link().size().total(), evidence, { 1, 1, false }, scratch)
        .has_part1;
}

float Decoder::quick_energy(Observation observation,
                            float design_snr,
                            Scratch scratch) const
{
    return d_codebooks.front()
        .best(observation.front(), design_snr, quick_rank, {}, scratch)
        .front()
        .energy;
}

// The best message of all options, and those that come close to it.
Span<Decoder::Candidate> Decoder::find_close(Observation observation,
                                             float snr,
                                             int max_rank,
                                             Scratch& scratch) const
{
    Codebook::Choice choice{ short_list, close_share };
    Span<Candidate> found = scratch.list<Candidate>(choice.count * observation.size);
    for (int option = 0; option < observation.size; ++option) {
        const Receptions receptions = observation[option];
        if (receptions.empty()) {
            continue;
        }
        const Reception& first = receptions.front();
        choice.margin = close_margin * first.energy /
                        static_cast<float>(first.n_rx * first.hop->shape->n_elements);
        Scratch rest = scratch;
        for (const auto& entry :
             d_codebooks[option].best(receptions, snr, max_rank, choice, rest)) {
            Candidate* place = &found.push_back({ option, entry });
            for (; place != found.data && place[-1].entry.score < entry.score; --place) {
                std::swap(place[-1], place[0]);
            }
        }
    }
    int n_close = 1;
    while (n_close < std::min(found.size, choice.count) &&
           found[n_close].entry.energy >=
               close_share * found.front().entry.energy - choice.margin) {
        ++n_close;
    }
    return { found.data, n_close };
}

// An empty occasion is not worth the try: it has little energy in its flat gains.
bool Decoder::has_flat_sums(Observation observation) const
{
    float share = 0;
    for (int option = 0; option < observation.size; ++option) {
        if (!d_codebooks[option].can_use_flat_sums(observation[option])) {
            return false;
        }
        for (const Reception& reception : observation[option]) {
            share = std::max(share, reception.flat_energy / reception.energy);
        }
    }
    return share > least_flat_share;
}

Hypothesis
Decoder::search_codebooks(Observation observation, float snr, Scratch& scratch) const
{
    if (const auto option =
            d_options_are_messages ? clear_option(observation) : std::nullopt) {
        return hypothesis({ *option, {} }, scratch);
    }
    const auto is_sure = [&](Span<Candidate> close) {
        return close.size == 1 && close.front().entry.score > d_log_count + sure_score;
    };
    if (has_flat_sums(observation)) {
        if (const auto close = find_close(observation, snr, 0, scratch); is_sure(close)) {
            return hypothesis(close.front(), scratch);
        }
    }
    Span<Candidate> close = find_close(observation, snr, quick_rank, scratch);
    if (!is_sure(close)) {
        if (observation[close.front().option].front().hop->shape->rank(snr) >
            quick_rank) {
            close = find_close(observation, snr, INT32_MAX, scratch);
        }
        if (close.size > 1) {
            return look_closer(observation, close, snr, scratch);
        }
    }
    return hypothesis(close.front(), scratch);
}

// The exact score, with the finer modes that a strong signal shows.
Hypothesis Decoder::look_closer(Observation observation,
                                Span<Candidate> close,
                                float snr,
                                Scratch& scratch) const
{
    Hypothesis best = hypothesis(close.front(), scratch);
    const Receptions first = observation[best.option];
    Scratch rest = scratch;
    const Fits fits = fit_signs(first, coding(best.option), best.signs.data, 0, rest);
    const float seen = measure_levels(fits, snr, rest).snr;
    if (seen < snr && first.front().hop->shape->constant_modulus) {
        return best;
    }
    const auto score_of = [&](const Hypothesis& h) {
        return score(observation[h.option],
                     coding(h.option),
                     h.signs.data,
                     std::max(snr, seen),
                     scratch);
    };
    float best_score = score_of(best);
    for (int i = 1; i < close.size; ++i) {
        const Hypothesis other = hypothesis(close[i], scratch);
        if (const float own = score_of(other); own > best_score) {
            best = other;
            best_score = own;
        }
    }
    return best;
}

} // namespace gr::pucch
