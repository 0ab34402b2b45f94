// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/list_search.h"
#include "coding/polar_decoder.h"
#include "kernels/simd.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr int linear_list_size = 4;
// A path that leads the next by this log-likelihood needs no second opinion.
constexpr float clear_lead = 10;
// One wrong path in 64 passes a 6-bit CRC, but only one in 2048 passes 11 bits. With the
// weak one, a first path counts only if each of its bits was decided with this
// log-likelihood ratio.
constexpr int weak_crc_bits = 6;
constexpr float clear_confidence = 4;
// A polar list that fails its CRC is still mostly right, so its mean joins the soft
// pilots, with this weight against half a log-likelihood ratio. The penalties overstate
// the first path's lead.
constexpr float list_feedback = 3;
constexpr float penalty_scale = 0.3;
// Up to this size, the score and the DTX test judge a part 1 better than its soft bits
// can.
constexpr int short_payload = 40;
constexpr float log_two = 0.69314718F;

// How much better the soft bits, times `scale`, fit a codeword than they fit random bits,
// in nats. A wrong word that passes the CRC by chance has no more of this than the best
// of all words would have in noise.
PUCCH_CLONES float
information_density(const float* signs, const float* soft, int count, float scale)
{
    Lanes sum{};
    for (int i = 0; i < count; i += n_lanes) {
        const Lanes all = scale * lanes_at(signs + i) * lanes_at(soft + i);
        const Lanes favour = lane_numbers() < count - i ? all : Lanes{};
        // log(1 + exp(-x)) is log(2) (1 - x / 10.6)^8, within 0.004
        Lanes near = greater(1 - magnitude(favour) * (1 / 10.6F), Lanes{});
        near *= near;
        near *= near;
        sum += log_two - log_two * near * near + lesser(favour, Lanes{});
    }
    return sum_of(sum);
}

// Replaces log-likelihood ratios x by the expected signs, tanh(x / 2), within 0.025.
PUCCH_CLONES void to_expected_signs(float* soft, int count)
{
    for (int i = 0; i < count; i += n_lanes) {
        const Lanes x =
            lesser(greater(lanes_at(soft + i) / 2, broadcast(-3)), broadcast(3));
        store(soft + i, x * (27 + x * x) / (27 + 9 * x * x));
    }
}

PUCCH_CLONES void add_word(const std::uint8_t* word, float weight, Span<float> sum)
{
    float* __restrict each = sum.data;
    for (int i = 0; i < sum.size; ++i) {
        each[i] += weight * static_cast<float>(1 - 2 * word[i]);
    }
}

// The search's state for one code block.
class BlockSearch
{
public:
    BlockSearch(const CodeBlock& block, const ListEffort& effort, Scratch& scratch)
        : d_block(block), d_list_size(effort.list_size)
    {
        const int room =
            effort.max_passes * std::max(effort.list_size, linear_list_size) + 1;
        d_candidates = scratch.take<std::uint8_t>(room * block.n_inputs()).data;
    }

    const CodeBlock& block() const { return d_block; }
    bool is_settled() const { return d_settled; }
    int n_candidates() const { return d_count; }
    std::uint8_t* candidate(int i) const
    {
        return d_candidates + std::ptrdiff_t{ i } * d_block.n_inputs();
    }

    // Adds candidates, and sets the block's `signs` to what is now expected of them.
    void decode(const float* all_soft, float* signs, Scratch scratch)
    {
        if (d_block.positions.empty()) {
            d_settled = true;
            d_count = 1;
            return;
        }
        float* soft = scratch.take<float>(d_block.n_outputs()).data;
        float* own = scratch.take<float>(d_block.n_outputs()).data;
        d_block.gather(all_soft, soft);
        d_block.polar           ? decode_polar(soft, own, scratch)
        : d_block.convolutional ? decode_trellis(soft, own, scratch)
                                : decode_linear(soft, own, scratch);
        d_block.scatter(own, signs);
    }

    void write(int i, float* signs, Scratch scratch) const
    {
        float* own = scratch.take<float>(d_block.n_outputs()).data;
        d_block.encode(candidate(i), own);
        d_block.scatter(own, signs);
    }

private:
    // Keeps what has been written after the last candidate, if it is new.
    bool keep()
    {
        const std::uint8_t* payload = candidate(d_count);
        bool is_new = d_block.payload[0] != filler_bit || payload[0] == 0;
        for (int i = 0; i < d_count && is_new; ++i) {
            is_new = !std::equal(payload, payload + d_block.n_inputs(), candidate(i));
        }
        d_count += is_new ? 1 : 0;
        return is_new;
    }

    bool passes(const std::uint8_t* word, const float* soft, float* signs) const
    {
        if (!d_block.polar->extract(word, candidate(d_count))) {
            return false;
        }
        d_block.polar->match_rate(word, signs);
        return fits(signs, soft);
    }

    // The soft bits may be overconfident, so they are also tried at half their size.
    bool fits(const float* signs, const float* soft) const
    {
        const float needed = log_two * static_cast<float>(d_block.n_inputs());
        return (d_block.part == 1 && d_block.n_inputs() <= short_payload) ||
               information_density(signs, soft, d_block.n_outputs(), 1) > needed ||
               information_density(signs, soft, d_block.n_outputs(), 0.5) > needed;
    }

    void feed_back(Span<PolarPath> paths,
                   const float* soft,
                   float* signs,
                   Scratch scratch) const
    {
        const Span<float> sum = scratch.filled<float>(d_block.polar->size());
        float total = 0;
        for (const PolarPath& path : paths) {
            const float weight =
                std::exp(penalty_scale * (paths.front().penalty - path.penalty));
            add_word(path.word, weight, sum);
            total += weight;
        }
        d_block.polar->match_rate(sum.data, signs);
        const float scale = 2 * list_feedback / total;
        for (int i = 0, count = d_block.n_outputs(); i < count; ++i) {
            signs[i] = soft[i] + scale * signs[i];
        }
        to_expected_signs(signs, d_block.n_outputs());
    }

    void decode_polar(const float* soft, float* signs, Scratch scratch)
    {
        const PolarCode& code = *d_block.polar;
        const float* mother = code.recover_rate(soft, scratch).data;
        const bool strong_crc = code.crc_bits() > weak_crc_bits;
        if (!std::exchange(d_is_tried, true)) {
            std::uint8_t* word = scratch.take<std::uint8_t>(code.size()).data;
            const float confidence = decode_first_path(code, mother, word, scratch);
            d_settled = (strong_crc || confidence > clear_confidence) &&
                        passes(word, soft, signs) && keep();
            if (d_settled) {
                return;
            }
        }
        const Span<PolarPath> paths = list_decode(code, mother, d_list_size, scratch);
        const bool is_first_list = d_count == 0;
        bool best_passes = false;
        for (const PolarPath& path : paths) {
            if (passes(path.word, soft, signs)) {
                keep();
                best_passes |= &path == paths.data;
            }
        }
        d_settled = is_first_list && d_count == 1 && (best_passes || strong_crc);
        d_settled ? d_block.encode(candidate(0), signs)
                  : feed_back(paths, soft, signs, scratch);
    }

    // The likeliest word ends the search if it passes. Otherwise it is still mostly
    // right.
    void decode_trellis(const float* soft, float* signs, Scratch scratch)
    {
        const ConvolutionalCode& code = *d_block.convolutional;
        const std::uint8_t* words = code.decode(soft, d_list_size, scratch);
        for (int i = 0; i < d_list_size && !d_settled; ++i) {
            const std::uint8_t* word = words + std::ptrdiff_t{ i } * code.word_size();
            if (code.passes_crc(word)) {
                std::copy_n(word, d_block.n_inputs(), candidate(d_count));
                code.encode_word(word, signs);
                d_settled = fits(signs, soft) && keep() && d_count == 1 && i == 0;
            }
        }
        if (!d_settled) {
            code.encode_word(words, signs);
            for (int i = 0; i < d_block.n_outputs(); ++i) {
                signs[i] = soft[i] + list_feedback * signs[i];
            }
            to_expected_signs(signs, d_block.n_outputs());
        }
    }

    void decode_linear(const float* soft, float* signs, Scratch scratch)
    {
        const Span<float> correlation = scratch.filled<float>(1 << d_block.n_inputs());
        for (int i = 0; i < d_block.n_outputs(); ++i) {
            correlation[static_cast<int>(d_block.rows[i])] += signs[i] = soft[i];
        }
        hadamard_transform(correlation);
        const Span<int> best =
            largest(correlation, linear_list_size, 0, HUGE_VALF, scratch);
        d_settled = best.size == 1 ||
                    (correlation[best[0]] - correlation[best[1]]) / 2 > clear_lead;
        d_count = d_settled ? 0 : d_count;
        for (int i = 0; i < (d_settled ? 1 : best.size); ++i) {
            for (int k = 0; k < d_block.n_inputs(); ++k) {
                candidate(d_count)[k] = (best[i] >> k) & 1;
            }
            keep();
        }
        d_settled &= d_count > 0;
        d_settled ? d_block.encode(candidate(0), signs)
                  : to_expected_signs(signs, d_block.n_outputs());
    }

    const CodeBlock& d_block;
    int d_list_size;
    std::uint8_t* d_candidates;
    int d_count = 0;
    bool d_is_tried = false;
    bool d_settled = false;
};

void decode_blocks(Span<BlockSearch> searches,
                   Evidence& evidence,
                   int max_passes,
                   float* signs,
                   float* soft,
                   Scratch scratch)
{
    for (int pass = 0; pass < max_passes; ++pass) {
        evidence.soft_bits(pass == 0 ? nullptr : signs, soft, scratch);
        bool is_settled = true;
        for (BlockSearch& search : searches) {
            if (!search.is_settled()) {
                search.decode(soft, signs, scratch);
            }
            is_settled &= search.is_settled();
        }
        if (is_settled ||
            (pass == 0 && max_passes > 1 && !evidence.is_promising(scratch))) {
            return;
        }
    }
}

// The number of the block's best candidate, which it leaves in `signs`.
int choose(const BlockSearch& search, Evidence& evidence, float* signs, Scratch scratch)
{
    int best = 0;
    float best_score = -HUGE_VALF;
    for (int i = 0; i < search.n_candidates(); ++i) {
        search.write(i, signs, scratch);
        if (const float score = evidence.score(signs, scratch); score > best_score) {
            best = i;
            best_score = score;
        }
    }
    search.write(best, signs, scratch);
    return best;
}

} // namespace

Hypothesis list_search(const Coding& coding,
                       int n_uci_bits,
                       Evidence& evidence,
                       const ListEffort& effort,
                       Scratch& scratch)
{
    // Padding outside all blocks is known.
    Hypothesis found{ 0,
                      scratch.filled<std::uint8_t>(n_uci_bits),
                      scratch.filled(coding.n_bits(), 1.0F) };
    float* signs = found.signs.data;
    Scratch rest = scratch;
    float* soft = rest.take<float>(coding.n_bits()).data;
    const auto searches = rest.take<BlockSearch>(static_cast<int>(coding.blocks.size()));
    for (int b = 0; b < searches.size; ++b) {
        new (&searches[b]) BlockSearch(coding.blocks[b], effort, rest);
    }
    decode_blocks(searches, evidence, effort.max_passes, signs, soft, rest);

    for (const BlockSearch& search : searches) {
        if (search.n_candidates() == 0) {
            (search.block().part == 1 ? found.has_part1 : found.has_part2) = false;
            for (const int position : search.block().positions) {
                signs[position] = 0;
            }
        } else if (!search.is_settled()) {
            search.write(0, signs, rest);
        }
    }
    for (const BlockSearch& search : searches) {
        const int best = search.n_candidates() > 1 && effort.rescores
                             ? choose(search, evidence, signs, rest)
                             : 0;
        const int* places = search.block().payload.data();
        const std::uint8_t* bits = search.candidate(best);
        for (int k = 0, count = search.n_candidates() > 0 ? search.block().n_inputs() : 0;
             k < count;
             ++k) {
            if (places[k] != filler_bit) {
                found.uci_bits[places[k]] = bits[k];
            }
        }
    }
    return found;
}

} // namespace gr::pucch
