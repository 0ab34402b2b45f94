// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Twelve complex numbers as one value: a PRB's subcarriers, or its cyclic shifts. A real
// number stands in both lanes of its place, so it scales a complex one by a plain
// product.

#include "kernels/simd.h"

namespace gr::pucch {

constexpr int row_size = 3 * quad_size;

struct Row {
    using Part __attribute__((may_alias)) = float;

    Quad quads[3];

    gr_complex operator[](int i) const { return { parts()[2 * i], parts()[2 * i + 1] }; }
    float real(int i) const { return parts()[2 * i]; }
    void set(int i, gr_complex x)
    {
        reinterpret_cast<Part*>(quads)[2 * i] = x.real();
        reinterpret_cast<Part*>(quads)[2 * i + 1] = x.imag();
    }
    void set_real(int i, float x) { set(i, { x, x }); }

    //! For kernels that read and write whole quads.
    gr_complex* data() { return reinterpret_cast<gr_complex*>(quads); }

private:
    const Part* parts() const { return reinterpret_cast<const Part*>(quads); }
};

PUCCH_INLINE Row row_at(const gr_complex* x)
{
    return { { quad_at(x), quad_at(x + quad_size), quad_at(x + 2 * quad_size) } };
}

PUCCH_INLINE void store(gr_complex* to, const Row& x)
{
    for (int q = 0; q < 3; ++q) {
        store(to + q * quad_size, x.quads[q]);
    }
}

// Defines a function of rows by what it does to their quads x and y.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PUCCH_OF_ROW(name, expression)                                  \
    PUCCH_INLINE Row name(const Row& a)                                 \
    {                                                                   \
        const auto of = [](Quad x) PUCCH_LAMBDA { return expression; }; \
        return { { of(a.quads[0]), of(a.quads[1]), of(a.quads[2]) } };  \
    }
#define PUCCH_OF_ROWS(name, expression)                                         \
    PUCCH_INLINE Row name(const Row& a, const Row& b)                           \
    {                                                                           \
        const auto of = [](Quad x, Quad y) PUCCH_LAMBDA { return expression; }; \
        return { { of(a.quads[0], b.quads[0]),                                  \
                   of(a.quads[1], b.quads[1]),                                  \
                   of(a.quads[2], b.quads[2]) } };                              \
    }
// NOLINTEND(bugprone-macro-parentheses)

PUCCH_OF_ROWS(operator+, x + y)
PUCCH_OF_ROWS(operator-, x - y)
PUCCH_OF_ROWS(operator*, (x * y))
PUCCH_OF_ROWS(operator/, x / y)
PUCCH_OF_ROWS(times, times(x, y))
PUCCH_OF_ROWS(conj_times, conj_times(x, y))
PUCCH_OF_ROWS(lesser, lesser(x, y))
PUCCH_OF_ROWS(greater, greater(x, y))
//! 1 where the first is the greater, and 0 elsewhere.
PUCCH_OF_ROWS(exceeds, x > y ? broadcast(1) : Quad{})
PUCCH_OF_ROW(powers, powers(x))
PUCCH_OF_ROW(root, root(x))
PUCCH_OF_ROW(conjugate, conjugate(x))
PUCCH_OF_ROW(times_j, times_j(x))
PUCCH_OF_ROW(real_parts, real_parts(x))
#undef PUCCH_OF_ROW
#undef PUCCH_OF_ROWS

PUCCH_INLINE Row operator*(float a, const Row& b)
{
    return { { a * b.quads[0], a * b.quads[1], a * b.quads[2] } };
}
PUCCH_INLINE Row operator+(float a, const Row& b)
{
    return { { a + b.quads[0], a + b.quads[1], a + b.quads[2] } };
}
PUCCH_INLINE Row operator-(float a, const Row& b)
{
    return { { a - b.quads[0], a - b.quads[1], a - b.quads[2] } };
}
PUCCH_INLINE Row operator/(float a, const Row& b)
{
    return { { a / b.quads[0], a / b.quads[1], a / b.quads[2] } };
}
// GCC builds the vectors of a plain broadcast lane by lane once they are parts of a row.
PUCCH_INLINE Row real_row(float x) { return x + Row{}; }

//! 1 + 0j in every place.
PUCCH_INLINE Row unit_row()
{
    const Quad one{ 1, 0, 1, 0, 1, 0, 1, 0 };
    return { { one, one, one } };
}

PUCCH_INLINE void operator+=(Row& a, const Row& b) { a = a + b; }
PUCCH_INLINE void operator-=(Row& a, const Row& b) { a = a - b; }

PUCCH_INLINE Row times(gr_complex a, const Row& b)
{
    return a.real() * b + a.imag() * times_j(b);
}

//! Of real numbers.
PUCCH_INLINE float total_of(const Row& x)
{
    return sum_of(x.quads[0] + x.quads[1] + x.quads[2]) / 2;
}

//! Of real numbers.
PUCCH_INLINE float most_of(const Row& x)
{
    return -least_of(-greater(greater(x.quads[0], x.quads[1]), x.quads[2]));
}

PUCCH_INLINE void add_product(InnerSum& sum, const Row& a, const Row& b)
{
    for (int q = 0; q < 3; ++q) {
        sum.add(a.quads[q], b.quads[q]);
    }
}

//! Four complex numbers whose total is the sum of conj(a) b over whole rows.
PUCCH_INLINE Quad partial_product(const gr_complex* a, const gr_complex* b, int width)
{
    Quad real{};
    Quad imag{};
    for (int k = 0; k < width; k += row_size) {
        const Row x = row_at(a + k);
        const Row y = row_at(b + k);
        real +=
            x.quads[0] * y.quads[0] + x.quads[1] * y.quads[1] + x.quads[2] * y.quads[2];
        imag += x.quads[0] * swapped<1>(y.quads[0]) +
                x.quads[1] * swapped<1>(y.quads[1]) + x.quads[2] * swapped<1>(y.quads[2]);
    }
    return paired_sums(real, conjugate(imag));
}

//! The total of the four numbers in each of four quads.
PUCCH_INLINE Quad totals_of(const Quad* x)
{
    const IntLanes is_odd = (lane_numbers() & 2) != 0;
    const IntLanes is_upper = (lane_numbers() & 4) != 0;
    const Quad lower = (is_odd ? x[1] : x[0]) + swapped<2>(is_odd ? x[0] : x[1]);
    const Quad upper = (is_odd ? x[3] : x[2]) + swapped<2>(is_odd ? x[2] : x[3]);
    return (is_upper ? upper : lower) + swapped<4>(is_upper ? lower : upper);
}

//! A sum of rows under complex weights, with a single shuffle at the end.
class RowSum
{
public:
    PUCCH_INLINE void add(gr_complex weight, const Row& row)
    {
        d_by_real += weight.real() * row;
        d_by_imag += weight.imag() * row;
    }
    PUCCH_INLINE Row total() const { return d_by_real + times_j(d_by_imag); }

private:
    Row d_by_real{};
    Row d_by_imag{};
};

} // namespace gr::pucch
