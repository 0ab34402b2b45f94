// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Vectors of eight floats, for kernels that are too short for VOLK. They are the
// compiler's own, so they build for any processor.

#include <gnuradio/gr_complex.h>

#include <cmath>
#include <cstdint>

// Marks a kernel to be compiled for several instruction sets, one of which the loader
// picks. The sets pass vectors in different registers, so a kernel takes and gives none
// by value.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    __GNUC__ >= 12 && !defined(PUCCH_SANITIZED)
#define PUCCH_CLONES __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define PUCCH_CLONES
#endif

// Marks a part of a kernel, which takes on the instruction set of its caller.
#define PUCCH_INLINE inline __attribute__((always_inline))
#define PUCCH_LAMBDA __attribute__((always_inline))

namespace gr::pucch {

constexpr int n_lanes = 8;
// Clang lowers the alignment only with the attributes in this place.
using Lanes __attribute__((vector_size(4 * n_lanes), aligned(4), may_alias)) = float;
using IntLanes __attribute__((vector_size(4 * n_lanes), aligned(4), may_alias)) =
    std::int32_t;

//! The same lanes as complex numbers, each real part before its imaginary one.
using Quad = Lanes;
constexpr int quad_size = n_lanes / 2;

constexpr int round_up(int count, int step) { return (count + step - 1) / step * step; }

// Memory is read and written by value, since Clang takes a reference to be aligned.
PUCCH_INLINE Lanes lanes_at(const float* x) { return *reinterpret_cast<const Lanes*>(x); }
PUCCH_INLINE IntLanes lanes_at(const std::int32_t* x)
{
    return *reinterpret_cast<const IntLanes*>(x);
}
PUCCH_INLINE Quad quad_at(const gr_complex* x)
{
    return *reinterpret_cast<const Quad*>(x);
}

PUCCH_INLINE void store(float* to, Lanes x) { *reinterpret_cast<Lanes*>(to) = x; }
PUCCH_INLINE void store(std::int32_t* to, IntLanes x)
{
    *reinterpret_cast<IntLanes*>(to) = x;
}
PUCCH_INLINE void store(gr_complex* to, Quad x) { *reinterpret_cast<Quad*>(to) = x; }
PUCCH_INLINE void add_to(float* sum, Lanes x) { store(sum, lanes_at(sum) + x); }
PUCCH_INLINE void add_to(gr_complex* sum, Quad x) { store(sum, quad_at(sum) + x); }

PUCCH_INLINE Lanes broadcast(float x) { return x - Lanes{}; }
PUCCH_INLINE IntLanes lane_numbers() { return IntLanes{ 0, 1, 2, 3, 4, 5, 6, 7 }; }
PUCCH_INLINE IntLanes bits_of(Lanes x) { return reinterpret_cast<IntLanes>(x); }
PUCCH_INLINE Lanes from_bits(IntLanes x) { return reinterpret_cast<Lanes>(x); }
PUCCH_INLINE IntLanes sign_bits(Lanes x) { return bits_of(x) & INT32_MIN; }
PUCCH_INLINE Lanes flipped(Lanes x, IntLanes signs)
{
    return from_bits(bits_of(x) ^ signs);
}
PUCCH_INLINE Lanes magnitude(Lanes x) { return from_bits(bits_of(x) & INT32_MAX); }
PUCCH_INLINE Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }
PUCCH_INLINE Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }

//! Lane i of the result is lane from[i] of x.
PUCCH_INLINE IntLanes shuffled(IntLanes x, IntLanes from)
{
#ifdef __clang__
    return IntLanes{ x[from[0]], x[from[1]], x[from[2]], x[from[3]],
                     x[from[4]], x[from[5]], x[from[6]], x[from[7]] };
#else
    return __builtin_shuffle(x, from);
#endif
}

PUCCH_INLINE Lanes shuffled(Lanes x, IntLanes from)
{
    return from_bits(shuffled(bits_of(x), from));
}

//! Exchanges the lanes that are `apart` (1, 2 or 4) from each other.
template <int apart>
PUCCH_INLINE Lanes swapped(Lanes x)
{
    return Lanes{ x[0 ^ apart], x[1 ^ apart], x[2 ^ apart], x[3 ^ apart],
                  x[4 ^ apart], x[5 ^ apart], x[6 ^ apart], x[7 ^ apart] };
}

PUCCH_INLINE float sum_of(Lanes x)
{
    x += swapped<4>(x);
    x += swapped<2>(x);
    return x[0] + x[1];
}

//! Sums pairs of lanes: those of `real` into real parts, and of `imag` into imaginary
//! ones.
PUCCH_INLINE Quad paired_sums(Lanes real, Lanes imag)
{
    const IntLanes is_real = lane_numbers() % 2 == 0;
    return (is_real ? real : imag) + swapped<1>(is_real ? imag : real);
}

//! The sum of each of eight vectors.
PUCCH_INLINE Lanes sums_of(const Lanes* x)
{
    const auto merge = [](auto apart, Lanes a, Lanes b) PUCCH_LAMBDA {
        const IntLanes takes_b = (lane_numbers() & apart()) != 0;
        return (takes_b ? b : a) + swapped<apart()>(takes_b ? a : b);
    };
    const std::integral_constant<int, 1> one;
    const std::integral_constant<int, 2> two;
    return merge(std::integral_constant<int, 4>(),
                 merge(two, merge(one, x[0], x[1]), merge(one, x[2], x[3])),
                 merge(two, merge(one, x[4], x[5]), merge(one, x[6], x[7])));
}

PUCCH_INLINE float least_of(Lanes x)
{
    x = lesser(x, swapped<4>(x));
    x = lesser(x, swapped<2>(x));
    return lesser(x, swapped<1>(x))[0];
}

PUCCH_INLINE Lanes root(Lanes x)
{
    for (int i = 0; i < n_lanes; ++i) {
        x[i] = std::sqrt(x[i]);
    }
    return x;
}

//! Of positive normal numbers, within 1e-6.
PUCCH_INLINE Lanes logarithm(Lanes x)
{
    constexpr std::int32_t root_half = 0x3f3504f3;
    const IntLanes exponent = (bits_of(x) - root_half) >> 23;
    const Lanes mantissa = from_bits(bits_of(x) - exponent * (1 << 23));
    const Lanes s = (mantissa - 1) / (mantissa + 1);
    const Lanes s2 = s * s;
    return 0.69314718F * __builtin_convertvector(exponent, Lanes) +
           s * (2 + s2 * (2.F / 3 + s2 * (2.F / 5 + s2 * (2.F / 7))));
}

PUCCH_INLINE Quad real_parts(Quad x)
{
    return Quad{ x[0], x[0], x[2], x[2], x[4], x[4], x[6], x[6] };
}
PUCCH_INLINE Quad imag_parts(Quad x)
{
    return Quad{ x[1], x[1], x[3], x[3], x[5], x[5], x[7], x[7] };
}
PUCCH_INLINE Quad conjugate(Quad x) { return x * Quad{ 1, -1, 1, -1, 1, -1, 1, -1 }; }
PUCCH_INLINE Quad times_j(Quad x) { return swapped<1>(conjugate(x)); }

PUCCH_INLINE Quad times(Quad a, Quad b)
{
    return real_parts(a) * b + imag_parts(a) * times_j(b);
}
PUCCH_INLINE Quad times(gr_complex a, Quad b)
{
    return a.real() * b + a.imag() * times_j(b);
}
//! conj(a) b
PUCCH_INLINE Quad conj_times(Quad a, Quad b)
{
    return real_parts(a) * b - imag_parts(a) * times_j(b);
}
//! Each number's squared magnitude, in both of its lanes.
PUCCH_INLINE Quad powers(Quad x) { return x * x + swapped<1>(x * x); }

//! Sums conj(a) b over quads.
class InnerSum
{
public:
    PUCCH_INLINE void add(Quad a, Quad b)
    {
        d_straight += a * b;
        d_crossed += a * swapped<1>(b);
    }

    PUCCH_INLINE void add(const InnerSum& other)
    {
        d_straight += other.d_straight;
        d_crossed += other.d_crossed;
    }

    PUCCH_INLINE gr_complex total() const
    {
        Quad both = paired_sums(d_straight, conjugate(d_crossed));
        both += swapped<4>(both);
        both += swapped<2>(both);
        return { both[0], both[1] };
    }

private:
    Quad d_straight{};
    Quad d_crossed{};
};

//! The compiler would make a call to memset() of this, which is slow for a few.
PUCCH_INLINE void clear_quads(gr_complex* x, int n_quads)
{
    for (int i = 0; i < n_quads; ++i, x += quad_size) {
        asm("" : "+r"(x));
        store(x, Quad{});
    }
}

// In all that follows, `count` is a multiple of quad_size.

PUCCH_INLINE gr_complex inner_product(const gr_complex* a, const gr_complex* b, int count)
{
    InnerSum sum;
    for (int i = 0; i < count; i += quad_size) {
        sum.add(quad_at(a + i), quad_at(b + i));
    }
    return sum.total();
}

PUCCH_INLINE float energy_of(const gr_complex* x, int count)
{
    Quad sum{};
    for (int i = 0; i < count; i += quad_size) {
        sum += quad_at(x + i) * quad_at(x + i);
    }
    return sum_of(sum);
}

} // namespace gr::pucch
