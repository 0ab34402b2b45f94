// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/polar_decoder.h"
#include "kernels/simd.h"

namespace gr::pucch {
namespace {

struct Walk {
    const PolarCode& code;
    float* signs; // Of each bit of the word
    unsigned checks = 0;
    float confidence = HUGE_VALF;
};

PUCCH_INLINE void decide_bit(Walk& walk, int index, float soft)
{
    const unsigned place = index % parity_register_length;
    unsigned bit = (walk.checks >> place) & 1U;
    if (walk.code.roles()[index] == PolarCode::Role::information) {
        bit = soft < 0 ? 1 : 0;
        walk.checks ^= bit << place;
        walk.confidence = std::min(walk.confidence, std::abs(soft));
    }
    walk.signs[index] = 1 - 2 * static_cast<float>(bit);
}

// A node that is narrower than two vectors.
template <int size>
PUCCH_INLINE void descend_short(Walk& walk, int first, const float* in)
{
    float* signs = walk.signs + first;
    if (walk.code.n_open(first, size) == 0) {
        std::fill_n(signs, size, 1.0F);
    } else if constexpr (size == 1) {
        decide_bit(walk, first, *in);
    } else {
        constexpr int half = size / 2;
        float out[half];
        for (int i = 0; i < half; ++i) {
            out[i] = std::copysign(std::min(std::abs(in[i]), std::abs(in[i + half])),
                                   in[i] * in[i + half]);
        }
        descend_short<half>(walk, first, out);
        for (int i = 0; i < half; ++i) {
            out[i] = in[i + half] + signs[i] * in[i];
        }
        descend_short<half>(walk, first + half, out);
        for (int i = 0; i < half; ++i) {
            signs[i] *= signs[i + half];
        }
    }
}

// `in` has room after it for the soft bits of all the nodes below.
PUCCH_CLONES void descend(Walk& walk, int first, int size, float* in)
{
    float* signs = walk.signs + first;
    const Lanes one = broadcast(1);
    if (walk.code.n_open(first, size) == size && !walk.code.has_parity_checks()) {
        Lanes least = broadcast(walk.confidence); // Nothing here ties one bit to another
        for (int i = 0; i < size; i += n_lanes) {
            store(signs + i, flipped(one, sign_bits(lanes_at(in + i))));
            least = lesser(least, magnitude(lanes_at(in + i)));
        }
        walk.confidence = least_of(least);
        return;
    }
    if (size == n_lanes) {
        descend_short<n_lanes>(walk, first, in);
        return;
    }
    const int half = size / 2;
    const bool left_is_frozen = walk.code.n_open(first, half) == 0;
    float* out = in + size;
    if (!left_is_frozen) {
        for (int i = 0; i < half; i += n_lanes) {
            const Lanes a = lanes_at(in + i);
            const Lanes b = lanes_at(in + half + i);
            store(
                out + i,
                flipped(lesser(magnitude(a), magnitude(b)), sign_bits(a) ^ sign_bits(b)));
        }
        descend(walk, first, half, out);
    }
    for (int i = 0; i < half; i += n_lanes) {
        const Lanes left = left_is_frozen ? one : lanes_at(signs + i);
        store(out + i, lanes_at(in + half + i) + left * lanes_at(in + i));
    }
    descend(walk, first + half, half, out);
    for (int i = 0; i < half; i += n_lanes) {
        const Lanes left = left_is_frozen ? one : lanes_at(signs + i);
        store(signs + i, left * lanes_at(signs + half + i));
    }
}

} // namespace

PUCCH_CLONES float decode_first_path(const PolarCode& code,
                                     const float* soft,
                                     std::uint8_t* word,
                                     Scratch scratch)
{
    const int size = code.size();
    float* in = scratch.take<float>(2 * size).data;
    float* signs = scratch.take<float>(size).data;
    std::copy_n(soft, size, in);
    Walk walk{ code, signs };
    descend(walk, 0, size, in);
    for (int i = 0; i < size; ++i) {
        word[i] = signs[i] < 0 ? 1 : 0;
    }
    return walk.confidence;
}

} // namespace gr::pucch
