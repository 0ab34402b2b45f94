// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decoder.h"
#include "config/require.h"
#include "receiver/list_search.h"
#include "receiver/soft_bits.h"

#include <algorithm>

namespace gr::pucch {
namespace {

// The energy, over all elements and antennas and relative to the noise, that the prior is
// scaled for. It is somewhat less than fading channels need for 1 % errors, since the
// prior is wider than they are. Twice this costs about 0.15 dB.
constexpr double design_energy = 30;
constexpr double design_energy_per_bit = 8;

// This many of the best hypotheses get a second look, if they are within `close_share`.
constexpr std::size_t short_list = 4;
constexpr double close_share = 0.25;

constexpr int list_passes = 4;

// The standards allow a few such codes: 11 bits in one PRB and symbol of format 2, for
// one.
void require_distinct_codewords(const CodeBlock& block)
{
    const int payload_bits = static_cast<int>(block.payload.size());
    if (!block.polar && rank(block.rows) < payload_bits) {
        throw std::invalid_argument(
            fmt::format("a payload of {} bits does not fit a capacity of {} coded bits "
                        "(code rate {:.2f}): "
                        "cut that short, the Reed-Muller code gives different payloads "
                        "the same codeword",
                        payload_bits,
                        block.rows.size(),
                        payload_bits / static_cast<double>(block.rows.size())));
    }
}

} // namespace

Decoder::Decoder(const Carrier& carrier,
                 const Resource& resource,
                 const UciSize& size,
                 const ReceiverOptions& options)
    : d_carrier(carrier), d_link(carrier, resource, size), d_options(options)
{
    d_link.require_sr_path();
    const auto& symbols = d_link.plan(0, resource.offset_slots)->symbols;
    // Without DMRS there is nothing for a conventional receiver to estimate the channel
    // from.
    const bool scores_all = options.algorithm != Algorithm::conventional ||
                            std::none_of(symbols.begin(),
                                         symbols.end(),
                                         std::mem_fn(&PlanSymbol::has_fixed_dmrs));
    for (const Option& option : d_link.options()) {
        std::for_each(option.coding.blocks.begin(),
                      option.coding.blocks.end(),
                      require_distinct_codewords);
        if (scores_all && Codebook::can_hold(option.coding)) {
            d_codebooks.emplace_back(option.coding);
        }
    }
    double n_elements = 0;
    for (const PlanSymbol& symbol : symbols) {
        n_elements += resource.n_slots * symbol.n_subcarriers();
    }
    d_design_snr = (design_energy + design_energy_per_bit * size.total()) / n_elements;
}

bool Decoder::has_crc() const
{
    const auto& blocks = coding(0).blocks;
    return std::any_of(blocks.begin(), blocks.end(), [](const CodeBlock& block) {
        return block.polar.has_value();
    });
}

const std::vector<Hop>& Decoder::hops(std::size_t option, SlotCount slot)
{
    static const std::vector<Hop> none;
    if (!d_link.is_available(option, slot)) {
        return none;
    }
    const auto& plan = d_link.plan(option, slot);
    std::vector<Hop>& cached = d_hops[plan.get()];
    if (cached.empty()) {
        cached = split_into_hops(d_carrier, plan);
    }
    return cached;
}

double Decoder::log_count(bool with_part2) const
{
    const UciSize& size = d_link.size();
    const auto implied = static_cast<int>(d_link.options().front().implied.size());
    const int coded = size.total() - implied - (with_part2 ? 0 : size.csi_part2);
    return std::log(d_link.options().size()) + coded * std::log(2);
}

Hypothesis Decoder::hypothesis(std::size_t option, Bits uci_bits) const
{
    std::vector<double> signs = encode(coding(option), uci_bits);
    return on_option(option, { option, std::move(uci_bits), std::move(signs) });
}

Hypothesis Decoder::on_option(std::size_t option, Hypothesis found) const
{
    found.option = option;
    for (const auto& [place, bit] : d_link.options()[option].implied) {
        found.uci_bits[place] = bit;
    }
    return found;
}

std::optional<Hypothesis> Decoder::search(const Observation& observation,
                                          Focus focus) const
{
    const auto heard = std::find_if(observation.begin(),
                                    observation.end(),
                                    [](const auto& hops) { return !hops.empty(); });
    if (heard == observation.end()) {
        return std::nullopt;
    }
    const double snr = design_snr(static_cast<int>(heard->front().elements.cols()));
    return d_codebooks.empty() ? search_lists(observation, snr)
                               : search_codebooks(observation, snr, focus);
}

Hypothesis Decoder::search_lists(const Observation& observation, double snr) const
{
    std::vector<Hypothesis> found;
    std::vector<double> scores;
    for (std::size_t option = 0; option < observation.size(); ++option) {
        const Receptions& receptions = observation[option];
        if (receptions.empty()) {
            continue;
        }
        const Levels levels = first_levels(receptions, snr);
        const auto soft = [&](const std::vector<double>& signs) {
            return soft_bits(receptions, coding(option), signs, levels);
        };
        const auto score_at = [&](const std::vector<double>& signs) {
            return score(
                receptions, patterns_of(receptions, coding(option), signs), levels.snr);
        };
        const ListEvidence evidence =
            d_options.algorithm == Algorithm::conventional
                ? ListEvidence{ soft, nullptr, 1, d_options.list_size }
                : ListEvidence{ soft, score_at, list_passes, d_options.list_size };
        found.push_back(on_option(
            option, list_search(coding(option), d_link.size().total(), evidence)));
        scores.push_back(observation.size() > 1 ? score_at(found.back().signs) : 0);
    }
    return found[largest(scores, 1).front()];
}

Hypothesis
Decoder::search_codebooks(const Observation& observation, double snr, Focus focus) const
{
    const std::size_t count = focus == Focus::first_mode ? 1 : short_list;
    const int max_rank = focus == Focus::first_mode ? 1 : INT_MAX;
    std::vector<std::pair<std::size_t, std::uint32_t>> found;
    std::vector<double> scores;
    for (std::size_t option = 0; option < observation.size(); ++option) {
        if (!observation[option].empty()) {
            for (const auto entry :
                 d_codebooks[option].best(observation[option], snr, count, max_rank)) {
                found.emplace_back(option, entry.message);
                scores.push_back(entry.score);
            }
        }
    }
    const auto order = largest(scores, count);
    const double top = scores[order.front()];
    std::vector<Hypothesis> close;
    for (const std::uint32_t i : order) {
        if (top - scores[i] <= std::max((1 - close_share) * top, 3.0)) {
            Bits bits(d_link.size().total());
            d_codebooks[found[i].first].place(found[i].second, bits);
            close.push_back(hypothesis(found[i].first, std::move(bits)));
        }
    }
    if (close.size() == 1) {
        return close.front();
    }

    // The exact score, with the finer modes that a strong signal shows.
    const auto patterns = [&](const Hypothesis& h) {
        return patterns_of(observation[h.option], coding(h.option), h.signs);
    };
    const Receptions& first = observation[close.front().option];
    const double seen = measure_levels(first, patterns(close.front()), snr).snr;
    if (seen < snr && first.front().hop->constant_modulus) {
        return close.front();
    }
    scores.clear();
    for (const Hypothesis& h : close) {
        scores.push_back(score(observation[h.option], patterns(h), std::max(snr, seen)));
    }
    return close[largest(scores, 1).front()];
}

} // namespace gr::pucch
