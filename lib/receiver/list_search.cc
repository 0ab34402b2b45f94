// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/list_search.h"
#include "coding/crc.h"
#include "coding/polar_decoder.h"
#include "receiver/codebook.h"


#include <algorithm>

namespace gr::pucch {
namespace {


constexpr std::size_t linear_list_size = 4;
// A path that leads the next by this log-likelihood needs no second opinion.
constexpr double clear_lead = 10;
// A polar list that fails its CRC is still mostly right, so its mean joins the soft
// pilots, with this weight against half a log-likelihood ratio. The penalties overstate
// the first path's lead.
constexpr double list_feedback = 3;
constexpr double penalty_scale = 0.3;
// Up to this size, the score and the DTX test judge a part 1 better than its soft bits
// can.
constexpr std::size_t short_payload = 40;

// How much better the soft bits fit a codeword than they fit random bits, in nats. A
// wrong word that passes the CRC by chance has no more of this than the best of all words
// would have in noise. The soft bits may be overconfident, so they are also tried at half
// their size.
double information_density(const Bits& coded, const std::vector<float>& soft)
{
    double best = -HUGE_VAL;
    for (const float scale : { 1.0F, 0.5F }) {
        double density = 0;
        for (std::size_t i = 0; i < soft.size(); ++i) {
            const float against = scale * (coded[i] == 0 ? -soft[i] : soft[i]);
            density += std::log(2) - std::max(against, 0.0F) -
                       std::log1p(std::exp(-std::abs(against)));
        }
        best = std::max(best, density);
    }
    return best;
}

// The search's state for one code block.
class BlockSearch
{
public:
    explicit BlockSearch(const CodeBlock& block) : d_block(block) {}

    bool is_settled() const { return d_settled; }
    const std::vector<Bits>& candidates() const { return d_candidates; }

    // Adds candidates, and sets the block's `signs` to what is now expected of them.
    void
    decode(const std::vector<double>& soft, int list_size, std::vector<double>& signs)
    {
        std::vector<float> own;
        for (const int position : d_block.positions) {
            own.push_back(static_cast<float>(soft[position]));
        }
        d_block.polar ? decode_polar(own, list_size, signs) : decode_linear(own, signs);
        if (d_settled) {
            write(d_candidates.front(), signs);
        }
    }

    void write(const Bits& payload, std::vector<double>& signs) const
    {
        const Bits coded = d_block.encode(payload);
        for (std::size_t i = 0; i < coded.size(); ++i) {
            signs[d_block.positions[i]] = 1 - 2 * coded[i];
        }
    }

private:
    void add(const Bits& payload)
    {
        const bool filler_is_zero =
            payload.empty() || d_block.payload[0] != filler_bit || payload[0] == 0;
        if (filler_is_zero &&
            std::find(d_candidates.begin(), d_candidates.end(), payload) ==
                d_candidates.end()) {
            d_candidates.push_back(payload);
        }
    }

    bool is_plausible(const PolarPath& path, const std::vector<float>& soft) const
    {
        const std::size_t bits = d_block.payload.size();
        return (d_block.part == 1 && bits <= short_payload) ||
               information_density(d_block.polar->match_rate(path.codeword), soft) >
                   std::log(2) * static_cast<double>(bits);
    }

    void feed_back(const std::vector<PolarPath>& paths,
                   const std::vector<float>& soft,
                   std::vector<double>& signs) const
    {
        std::vector<double> sum(soft.size());
        double total = 0;
        for (const PolarPath& path : paths) {
            const double weight =
                std::exp(penalty_scale * (paths.front().penalty - path.penalty));
            const Bits coded = d_block.polar->match_rate(path.codeword);
            for (std::size_t i = 0; i < sum.size(); ++i) {
                sum[i] += weight * (1 - 2 * coded[i]);
            }
            total += weight;
        }
        for (std::size_t i = 0; i < sum.size(); ++i) {
            signs[d_block.positions[i]] =
                std::tanh(soft[i] / 2 + list_feedback * sum[i] / total);
        }
    }

    void decode_polar(const std::vector<float>& soft,
                      int list_size,
                      std::vector<double>& signs)
    {
        const PolarCode& code = *d_block.polar;
        const auto paths = list_decode(code, code.recover_rate(soft), list_size);
        const bool is_first_list = d_candidates.empty();
        bool best_passes = false;
        Bits payload;
        for (const PolarPath& path : paths) {
            if (code.extract(path.codeword, payload) && is_plausible(path, soft)) {
                add(payload);
                best_passes |= &path == paths.data();
            }
        }
        // One wrong path in 64 passes a 6-bit CRC, but only one in 2048 passes 11 bits.
        const bool strong_crc = uci_crc_length(static_cast<int>(payload.size())) > 6;
        d_settled =
            is_first_list && d_candidates.size() == 1 && (best_passes || strong_crc);
        if (!d_settled) {
            feed_back(paths, soft, signs);
        }
    }

    void decode_linear(const std::vector<float>& soft, std::vector<double>& signs)
    {
        std::vector<double> correlation(std::size_t{ 1 } << d_block.payload.size());
        for (std::size_t i = 0; i < soft.size(); ++i) {
            correlation[d_block.rows[i]] += soft[i];
            signs[d_block.positions[i]] = std::tanh(soft[i] / 2);
        }
        hadamard_transform(correlation);
        const auto best = largest(correlation, linear_list_size);
        d_settled = best.size() == 1 ||
                    (correlation[best[0]] - correlation[best[1]]) / 2 > clear_lead;
        if (d_settled) {
            d_candidates.clear();
        }
        for (std::size_t i = 0; i < (d_settled ? 1 : best.size()); ++i) {
            Bits payload(d_block.payload.size());
            for (std::size_t k = 0; k < payload.size(); ++k) {
                payload[k] = (best[i] >> k) & 1U;
            }
            add(payload);
        }
    }

    const CodeBlock& d_block;
    std::vector<Bits> d_candidates;
    bool d_settled = false;
};

// The coded bits before anything is decoded: unknown, except padding outside all blocks.
std::vector<double> unknown_signs(const Coding& coding)
{
    std::vector<double> signs(coding.axes.size(), 1.0);
    for (const CodeBlock& block : coding.blocks) {
        for (const int position : block.positions) {
            signs[position] = 0;
        }
    }
    return signs;
}

} // namespace

Hypothesis list_search(const Coding& coding, int n_uci_bits, const ListEvidence& evidence)
{
    std::vector<BlockSearch> blocks(coding.blocks.begin(), coding.blocks.end());
    const auto is_settled = [](const BlockSearch& block) { return block.is_settled(); };
    std::vector<double> signs = unknown_signs(coding);
    for (int pass = 0; pass < evidence.max_passes &&
                       !std::all_of(blocks.begin(), blocks.end(), is_settled);
         ++pass) {
        const std::vector<double> soft = evidence.soft_bits(signs);
        for (BlockSearch& block : blocks) {
            if (!block.is_settled()) {
                block.decode(soft, evidence.list_size, signs);
            }
        }
    }

    Hypothesis found{ 0, Bits(n_uci_bits), unknown_signs(coding) };
    for (std::size_t b = 0; b < blocks.size(); ++b) {
        if (blocks[b].candidates().empty()) {
            (coding.blocks[b].part == 1 ? found.has_part1 : found.has_part2) = false;
        } else {
            blocks[b].write(blocks[b].candidates().front(), found.signs);
        }
    }
    for (std::size_t b = 0; b < blocks.size(); ++b) {
        const CodeBlock& block = coding.blocks[b];
        const auto& candidates = blocks[b].candidates();
        if (candidates.empty()) {
            continue;
        }
        std::vector<double> scores(candidates.size());
        for (std::size_t i = 0; i < scores.size() && scores.size() > 1 && evidence.score;
             ++i) {
            blocks[b].write(candidates[i], found.signs);
            scores[i] = evidence.score(found.signs);
        }
        const Bits& best = candidates[largest(scores, 1).front()];
        blocks[b].write(best, found.signs);
        for (std::size_t k = 0; k < best.size(); ++k) {
            if (block.payload[k] != filler_bit) {
                found.uci_bits[block.payload[k]] = best[k];
            }
        }
    }
    return found;
}

} // namespace gr::pucch
