// SPDX-License-Identifier: GPL-3.0-or-later
// List decoding with one path in each lane of a vector. When paths fork, no soft bits
// move: a node reports each path's ancestor, and its parent shuffles as it reads.
#include "coding/polar_decoder.h"
#include "kernels/simd.h"

namespace gr::pucch {
namespace {

struct Walk {
    const PolarCode& code;
    int list_size;
    std::int32_t* signs; // For each bit of the word, a sign bit in each lane
    Lanes penalties;     // Infinite where there is no path
    IntLanes checks;     // The parity-check registers
};

constexpr IntLanes own_lanes = { 0, 1, 2, 3, 4, 5, 6, 7 };

// Each path follows its soft bit. Then, while the best path that goes against it beats
// the worst of those, it takes that one's lane.
PUCCH_INLINE IntLanes fork(Walk& walk, Lanes soft, IntLanes& ancestors)
{
    IntLanes turned{};
    Lanes against = walk.penalties + magnitude(soft);
    const IntLanes in_list = own_lanes < walk.list_size;
    for (;;) {
        const float best = least_of(against);
        const Lanes kept = in_list ? walk.penalties : Lanes{};
        const float worst = -least_of(-kept);
        if (!(best < worst)) {
            return sign_bits(shuffled(soft, ancestors)) ^ turned;
        }
        const Lanes numbers = __builtin_convertvector(own_lanes, Lanes);
        const Lanes none = broadcast(n_lanes);
        const auto from = static_cast<int>(least_of(against == best ? numbers : none));
        const IntLanes is_replaced = numbers == least_of(kept == worst ? numbers : none);
        walk.penalties = is_replaced ? broadcast(best) : walk.penalties;
        ancestors = is_replaced ? from + IntLanes{} : ancestors;
        turned |= is_replaced & INT32_MIN;
        against = own_lanes == from ? broadcast(HUGE_VALF) : against;
    }
}

PUCCH_INLINE void decide_bit(Walk& walk, int index, Lanes soft, IntLanes& ancestors)
{
    const int place = index % parity_register_length;
    IntLanes signs;
    if (walk.code.roles()[index] == PolarCode::Role::parity_check) {
        signs = ((walk.checks >> place) & 1) * INT32_MIN;
        walk.penalties -= lesser(flipped(soft, signs), Lanes{});
    } else {
        signs = fork(walk, soft, ancestors);
        walk.checks = shuffled(walk.checks, ancestors) ^ ((signs < 0) & (1 << place));
    }
    store(walk.signs + n_lanes * index, signs);
}

// `in` has room after it for the soft bits of all the nodes below.
PUCCH_CLONES void descend(Walk& walk, int first, int size, float* in, IntLanes& ancestors)
{
    std::int32_t* signs = walk.signs + n_lanes * first;
    ancestors = own_lanes;
    if (walk.code.n_open(first, size) ==
        0) { // All zeros, so its penalty needs no descent
        Lanes against{};
        for (int i = 0; i < n_lanes * size; i += n_lanes) {
            against -= lesser(lanes_at(in + i), Lanes{});
            store(signs + i, IntLanes{});
        }
        walk.penalties += against;
        return;
    }
    if (size == 1) {
        decide_bit(walk, first, lanes_at(in), ancestors);
        return;
    }
    const int half = n_lanes * size / 2;
    float* out = in + 2 * half;
    for (int i = 0; i < half; i += n_lanes) {
        const Lanes a = lanes_at(in + i);
        const Lanes b = lanes_at(in + half + i);
        store(out + i,
              flipped(lesser(magnitude(a), magnitude(b)), sign_bits(a) ^ sign_bits(b)));
    }
    descend(walk, first, size / 2, out, ancestors);
    const IntLanes left = ancestors;
    for (int i = 0; i < half; i += n_lanes) {
        store(out + i,
              shuffled(lanes_at(in + half + i), left) +
                  flipped(shuffled(lanes_at(in + i), left), lanes_at(signs + i)));
    }
    descend(walk, first + size / 2, size / 2, out, ancestors);
    const IntLanes right = ancestors;
    for (int i = 0; i < half; i += n_lanes) {
        store(signs + i,
              shuffled(lanes_at(signs + i), right) ^ lanes_at(signs + half + i));
    }
    ancestors = shuffled(left, right);
}

PUCCH_CLONES Span<PolarPath>
decode_in_lanes(const PolarCode& code, const float* soft, int list_size, Scratch& scratch)
{
    const int size = code.size();
    Span<PolarPath> paths = scratch.list<PolarPath>(list_size);
    std::uint8_t* words = scratch.take<std::uint8_t>(n_lanes * size).data;
    Scratch rest = scratch;
    float* in = rest.take<float>(2 * n_lanes * size).data;
    std::int32_t* signs = rest.take<std::int32_t>(n_lanes * size).data;
    for (int i = 0; i < size; ++i) {
        store(in + n_lanes * i, broadcast(soft[i]));
    }
    Walk walk{ code, list_size, signs, broadcast(HUGE_VALF), {} };
    walk.penalties[0] = 0;
    IntLanes ancestors;
    descend(walk, 0, size, in, ancestors);

    for (int i = 0; i < size; i += 4) { // Four bytes of every word at a time
        IntLanes bytes{};
        for (int j = 0; j < 4; ++j) {
            const int place = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? j : 3 - j;
            bytes |= (lanes_at(signs + n_lanes * (i + j)) < 0) & (1 << (8 * place));
        }
        for (int lane = 0; lane < n_lanes; ++lane) {
            const std::int32_t own = bytes[lane];
            __builtin_memcpy(words + lane * size + i, &own, sizeof(own));
        }
    }
    for (int lane = 0; lane < list_size; ++lane) {
        if (walk.penalties[lane] < HUGE_VALF) {
            paths.push_back({ words + lane * size, walk.penalties[lane] });
        }
    }
    return paths;
}

} // namespace

Span<PolarPath>
list_decode(const PolarCode& code, const float* soft, int list_size, Scratch& scratch)
{
    if (list_size > n_lanes) {
        return plain_list_decode(code, soft, list_size, scratch);
    }
    const Span<PolarPath> paths = decode_in_lanes(code, soft, list_size, scratch);
    std::sort(paths.begin(), paths.end(), [](const auto& a, const auto& b) {
        return a.penalty < b.penalty;
    });
    return paths;
}

} // namespace gr::pucch
