// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/mode_fit.h"
#include "kernels/row.h"

namespace gr::pucch {
namespace {

constexpr int quads_per_prb = subcarriers_per_prb / quad_size;
// Less of a mode than this, once it is orthogonal, is mostly rounding.
constexpr float least_new_share = 1e-3;

constexpr std::ptrdiff_t triangle(std::ptrdiff_t n) { return n * (n + 1) / 2; }

// Sums rows of `width` elements, with weight(l) for each row l that has a bit in `rows`.
template <class Weight>
PUCCH_INLINE void sum_rows(const gr_complex* in,
                           std::ptrdiff_t width,
                           std::uint32_t rows,
                           const Weight& weight,
                           gr_complex* out)
{
    for (int k = 0; k < width; k += subcarriers_per_prb) {
        Quad sums[quads_per_prb] = {};
        for (std::uint32_t left = rows; left != 0; left &= left - 1) {
            const int l = __builtin_ctz(left);
            const float w = weight(l);
            for (int q = 0; q < quads_per_prb; ++q) {
                sums[q] += w * quad_at(in + l * width + k + q * quad_size);
            }
        }
        for (int q = 0; q < quads_per_prb; ++q) {
            store(out + k + q * quad_size, sums[q]);
        }
    }
}

PUCCH_INLINE const gr_complex*
without_erased(const gr_complex* pattern, const float* kept, int size, Scratch& scratch)
{
    gr_complex* left = scratch.take<gr_complex>(size).data;
    for (int i = 0; i < size; i += quad_size) {
        store(left + i, quad_at(pattern + i) * lanes_at(kept + 2 * i));
    }
    return left;
}

PUCCH_INLINE gr_complex* without_shape(const gr_complex* vectors,
                                       int count,
                                       const gr_complex* shape,
                                       int size,
                                       Scratch& scratch)
{
    gr_complex* left = scratch.take<gr_complex>(count * size).data;
    for (int first = 0; first < count * size; first += size) {
        const gr_complex gain = inner_product(shape, vectors + first, size);
        for (int i = 0; i < size; i += quad_size) {
            store(left + first + i,
                  quad_at(vectors + first + i) - times(gain, quad_at(shape + i)));
        }
    }
    return left;
}

PUCCH_INLINE float energy_in(const Reception& reception, std::uint32_t symbols)
{
    const int width = reception.hop->area.n_subcarriers;
    float energy = 0;
    for (; symbols != 0; symbols &= symbols - 1) {
        for (int a = 0; a < reception.n_rx; ++a) {
            energy += energy_of(reception.antenna(a) +
                                    std::ptrdiff_t{ width } * __builtin_ctz(symbols),
                                width);
        }
    }
    return energy;
}

} // namespace

PUCCH_CLONES void
ModeFit::start(const gr_complex* pattern, const float* weights, Scratch& scratch)
{
    Reception reception = *d_reception;
    const HopShape& shape = *reception.hop->shape;
    const int width = d_modes->width;
    const int size = width * d_modes->length;
    const int n_modes = d_modes->size();
    const int n_times = d_modes->list.back().n_times;
    gr_complex* despread = d_despread =
        scratch.take<gr_complex>(reception.n_rx * size).data;
    d_pivots = scratch.take<float>(2 * n_modes).data;
    d_energies = d_pivots + n_modes;
    d_correlation = scratch.take<gr_complex>(reception.n_rx * n_modes + quad_size).data;
    d_by_time = scratch.take<gr_complex>(reception.n_rx * n_times * width).data;

    if (reception.leakage != nullptr && !is_on_dmrs()) {
        pattern = without_shape(pattern, 1, reception.leakage, size, scratch);
        reception.elements = without_shape(
            reception.elements, reception.n_rx, reception.leakage, size, scratch);
        reception.energy = energy_of(reception.elements, reception.size());
    }
    if (reception.kept != nullptr) {
        pattern = without_erased(pattern, reception.kept, size, scratch);
    } else if (is_on_dmrs() && shape.has_flat_dmrs) {
        d_diagonal = shape.dmrs_power;
        d_signal_energy = static_cast<float>(shape.n_dmrs) * shape.dmrs_power;
        Quad energy{};
        for (std::uint32_t left = d_symbols; left != 0; left &= left - 1) {
            for (int i = __builtin_ctz(left) * width, end = i + width; i < end;
                 i += quad_size) {
                for (int at = i; at < reception.n_rx * size; at += size) {
                    const Quad d = conj_times(quad_at(pattern + i),
                                              quad_at(reception.elements + at));
                    store(despread + at, d);
                    energy += d * d;
                }
            }
        }
        d_received_energy = sum_of(energy) / d_diagonal;
        return;
    }
    Row squares{};
    for (int i = 0; i < size; i += row_size) {
        Row x = row_at(pattern + i);
        squares += x * x;
        if (weights != nullptr) {
            x = x * row_at(reinterpret_cast<const gr_complex*>(weights) + i);
        }
        for (int at = i; at < reception.n_rx * size; at += size) {
            store(despread + at, conj_times(x, row_at(reception.elements + at)));
        }
    }
    const float known = 2 * total_of(squares);
    d_received_energy =
        !is_on_dmrs() ? reception.energy
        : shape.has_flat_dmrs
            ? energy_of(despread, reception.n_rx * size) / shape.dmrs_power
            : energy_in(reception, d_symbols);
    d_signal_energy = reception.kept != nullptr || is_on_dmrs() ? known : shape.energy;
    if (weights == nullptr && !is_on_dmrs() && shape.constant_modulus &&
        known > static_cast<float>(size) - 0.1F) {
        d_diagonal = 1;
        return;
    }
    gr_complex* power = d_power = scratch.take<gr_complex>(size).data;
    d_row = scratch.take<gr_complex>(n_modes).data;
    d_by_pair =
        scratch.take<gr_complex>(static_cast<int>(triangle(n_times)) * width).data;
    d_lower = scratch.take<gr_complex>(static_cast<int>(triangle(n_modes))).data;
    for (int i = 0; i < size; i += quad_size) {
        const Quad own = powers(quad_at(pattern + i));
        store(power + i, weights != nullptr ? own * lanes_at(weights + 2 * i) : own);
    }
}

ModeFit::ModeFit(const Reception& reception, Scratch& scratch)
    : d_reception(&reception),
      d_modes(&reception.hop->shape->dmrs_modes),
      d_symbols(reception.hop->shape->dmrs_symbols)
{
    start(reception.hop->dmrs.data(), nullptr, scratch);
}

ModeFit::ModeFit(const Reception& reception,
                 const gr_complex* pattern,
                 float snr,
                 const float* weights,
                 Scratch& scratch)
    : d_reception(&reception),
      d_modes(&reception.hop->shape->modes),
      d_symbols((1U << reception.hop->area.n_symbols) - 1),
      d_snr(snr)
{
    start(pattern, weights, scratch);
}

PUCCH_INLINE void ModeFit::add_time_pattern()
{
    const int i = d_n_times++;
    const std::ptrdiff_t width = d_modes->width;
    const float* time = d_modes->time(i);
    for (int a = 0, n_rx = d_reception->n_rx; a < n_rx; ++a) {
        sum_rows(
            d_despread + a * width * d_modes->length,
            width,
            d_symbols,
            [&](int l) PUCCH_LAMBDA { return time[l]; },
            d_by_time + (i * n_rx + a) * width);
    }
    for (int j = 0; j <= i && d_diagonal == 0; ++j) {
        const float* other = d_modes->time(j);
        sum_rows(
            d_power,
            width,
            d_symbols,
            [&](int l) PUCCH_LAMBDA { return time[l] * other[l]; },
            d_by_pair + (triangle(i) + j) * width);
    }
}

// Row m of the Gram matrix, then of L D, then of L.
PUCCH_INLINE void ModeFit::orthogonalise(int m)
{
    const Mode* list = d_modes->list.data();
    const int width = d_modes->width;
    const gr_complex* own = d_modes->frequency(list[m].frequency);
    gr_complex* row = d_row;
    for (int n = 0; n <= m; ++n) {
        const int later = std::max(list[m].time, list[n].time);
        const gr_complex* power =
            d_by_pair + (triangle(later) + list[m].time + list[n].time - later) * width;
        const gr_complex* other = d_modes->frequency(list[n].frequency);
        InnerSum sum;
        for (int k = 0; k < width; k += quad_size) {
            sum.add(quad_at(own + k) * quad_at(power + k), quad_at(other + k));
        }
        row[n] = sum.total();
    }
    const int n_rx = d_reception->n_rx;
    gr_complex* lower = d_lower + triangle(m);
    const float norm = row[m].real();
    float pivot = norm;
    for (int n = 0; n < m; ++n) {
        const gr_complex* earlier = d_lower + triangle(n);
        // The last few entries were stored too recently to be loaded as a vector.
        const int old = std::max(n - 2, 0) & -quad_size;
        gr_complex entry = old > 0 ? row[n] - inner_product(earlier, row, old) : row[n];
        for (int j = old; j < n; ++j) {
            entry -= std::conj(earlier[j]) * row[j];
        }
        row[n] = entry;
        const gr_complex overlap = lower[n] = entry * earlier[n].real();
        pivot -= entry.real() * overlap.real() + entry.imag() * overlap.imag();
        for (int a = 0; a < n_rx; ++a) {
            d_correlation[m * n_rx + a] -= overlap * d_correlation[n * n_rx + a];
        }
    }
    if (d_snr > 0) {
        pivot = std::max(pivot, 1e-5F * norm) + 1 / (d_snr * list[m].power);
    } else if (!(pivot > least_new_share * norm)) {
        pivot = 0;
    }
    d_pivots[m] = pivot;
    lower[m] =
        pivot > 0 ? 1 / pivot : 0; // The diagonal of L is 1, so this takes its place
}

PUCCH_CLONES void ModeFit::add_modes(int rank)
{
    const int n_rx = d_reception->n_rx;
    const int width = d_modes->width;
    const Mode* list = d_modes->list.data();
    while (d_n_times < list[rank - 1].n_times) {
        add_time_pattern();
    }
    for (int m = d_rank, a = 0; m < rank;) {
        gr_complex* products = d_correlation + m * n_rx + a;
        const auto next = [&]() PUCCH_LAMBDA {
            if (m == rank) {
                return Quad{};
            }
            const Quad product = partial_product(
                d_modes->frequency(list[m].frequency),
                d_by_time + (std::ptrdiff_t{ list[m].time } * n_rx + a) * width,
                width);
            a = a + 1 == n_rx ? 0 : a + 1;
            m += a == 0 ? 1 : 0;
            return product;
        };
        const Quad parts[] = { next(), next(), next(), next() };
        store(products, totals_of(parts));
    }
    for (int m = d_rank; m < rank; ++m) {
        if (d_diagonal == 0) {
            orthogonalise(m);
        } else {
            d_pivots[m] =
                d_snr > 0 ? d_diagonal + 1 / (d_snr * list[m].power) : d_diagonal;
        }
        float energy = 0;
        for (int a = 0; a < n_rx; ++a) {
            energy += std::norm(d_correlation[m * n_rx + a]);
        }
        d_energies[m] = d_pivots[m] > 0 ? energy / d_pivots[m] : 0;
    }
    d_rank = rank;
}

int ModeFit::extend(float snr, int limit)
{
    const int rank = std::min(
        is_on_dmrs() ? d_modes->rank(snr) : d_reception->hop->shape->rank(snr), limit);
    if (rank > d_rank) {
        add_modes(rank);
    }
    return rank;
}

PUCCH_INLINE void ModeFit::solve(int rank, float snr, gr_complex* coefficients) const
{
    const int n_rx = d_reception->n_rx;
    for (int m = 0; m < rank; ++m) {
        const float pivot =
            d_pivots[m] + (d_snr > 0 ? 0 : 1 / (snr * d_modes->list[m].power));
        for (int i = m * n_rx; i < (m + 1) * n_rx; ++i) {
            coefficients[i] = d_correlation[i] * (1 / pivot);
        }
    }
    for (int m = rank - 1; m > 0 && d_diagonal == 0; --m) {
        for (int n = 0; n < m; ++n) {
            for (int a = 0; a < n_rx; ++a) {
                coefficients[n * n_rx + a] -=
                    std::conj(d_lower[triangle(m) + n]) * coefficients[m * n_rx + a];
            }
        }
    }
}

PUCCH_CLONES float ModeFit::estimate(float snr, gr_complex* gains, Scratch scratch)
{
    const int rank = extend(snr);
    const int n_rx = d_reception->n_rx;
    const std::ptrdiff_t width = d_modes->width;
    const int length = d_modes->length;
    const Mode* list = d_modes->list.data();
    const int n_times = list[rank - 1].n_times;
    gr_complex* coefficients = scratch.take<gr_complex>(rank * n_rx).data;
    solve(rank, snr, coefficients);

    gr_complex* by_time = scratch.take<gr_complex>(n_times * d_modes->width).data;
    const float* patterns = d_modes->time(0);
    const gr_complex* frequencies = d_modes->frequency(0);
    const float* kept = d_reception->kept; // An erased element has no channel
    for (int a = 0; a < n_rx; ++a) {
        for (int i = 0; i < n_times; ++i) {
            for (int k = 0; k < width; k += row_size) {
                RowSum sum;
                for (int m = 0; m < rank; ++m) {
                    if (list[m].time == i) {
                        sum.add(coefficients[m * n_rx + a],
                                row_at(frequencies + list[m].frequency * width + k));
                    }
                }
                store(by_time + i * width + k, sum.total());
            }
        }
        for (int l = 0; l < length; ++l, gains += width) {
            sum_rows(
                by_time,
                width,
                (1U << n_times) - 1,
                [&](int i) PUCCH_LAMBDA { return patterns[i * length + l]; },
                gains);
            for (int k = 0; k < width && kept != nullptr; k += quad_size) {
                store(gains + k,
                      quad_at(gains + k) * lanes_at(kept + 2 * (l * width + k)));
            }
        }
    }

    // Off DMRS this neglects that the modes' errors are correlated.
    float error = is_on_dmrs() ? d_modes->unseen_share * snr : 0;
    for (int m = 0; m < rank; ++m) {
        error +=
            list[m].share / (list[m].power * d_pivots[m] + (d_snr > 0 ? 0 : 1 / snr));
    }
    return error;
}

} // namespace gr::pucch
