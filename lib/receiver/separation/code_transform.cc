// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/separation/code_transform.h"
#include "kernels/simd.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// A number for each shift.
constexpr int n_quads = n_shifts / quad_size;
struct Row {
    Quad quads[n_quads];
};

using ShiftMatrix = std::array<gr_complex, std::size_t{ n_shifts } * n_shifts>;

struct Tables {
    alignas(32) ShiftMatrix dft;  // From subcarriers to shifts
    alignas(32) ShiftMatrix ramp; // What a ramp over subcarriers does to the shifts
    std::array<float, std::size_t{ 3 } * n_shifts> leakage{};

    Tables()
    {
        for (int from = 0; from < n_shifts; ++from) {
            for (int to = 0; to < n_shifts; ++to) {
                dft[from * n_shifts + to] = gr_complex(
                    root_of_unity(-long{ from } * to, n_shifts) / std::sqrt(n_shifts));
                Complex sum = 0;
                for (long k = 0; k < n_shifts; ++k) {
                    sum += (static_cast<double>(k) - 5.5) *
                           root_of_unity(k * (from - to), n_shifts);
                }
                ramp[from * n_shifts + to] =
                    gr_complex(sum) / (n_shifts * subcarrier_deviation);
            }
        }
        for (std::size_t i = 0; i < leakage.size(); ++i) {
            leakage[i] = std::norm(ramp[i % n_shifts]);
        }
    }
};

const Tables tables;

PUCCH_INLINE Row& row_at(gr_complex* x, std::ptrdiff_t row)
{
    return *reinterpret_cast<Row*>(x + row * n_shifts);
}

// The sum of weight(i) times row i, for the rows that have a bit in `rows`.
template <class Weight>
PUCCH_INLINE Row weighted_sum(const gr_complex* matrix,
                              std::uint32_t rows,
                              const Weight& weight)
{
    Row by_real{};
    Row by_imag{};
    for (; rows != 0; rows &= rows - 1) {
        const int i = __builtin_ctz(rows);
        const gr_complex w = weight(i);
        for (int q = 0; q < n_quads; ++q) {
            const Quad x = quad_at(matrix + i * n_shifts + q * quad_size);
            by_real.quads[q] += w.real() * x;
            by_imag.quads[q] += w.imag() * x;
        }
    }
    for (int q = 0; q < n_quads; ++q) {
        by_real.quads[q] += times_j(by_imag.quads[q]);
    }
    return by_real;
}

PUCCH_INLINE Row times_matrix(const gr_complex* x, const ShiftMatrix& matrix)
{
    return weighted_sum(
        matrix.data(), (1U << n_shifts) - 1, [&](int i) PUCCH_LAMBDA { return x[i]; });
}

// The energy of `probe` in the real parts, and Im(conj(flat) probe) in the imaginary
// ones.
PUCCH_INLINE Quad energy_and_slope(Quad flat, Quad probe)
{
    return lane_numbers() % 2 == 0 ? powers(probe) : conj_times(flat, probe);
}

} // namespace

const float* shift_leakage(int from) { return &tables.leakage[n_shifts - from]; }

PUCCH_CLONES void CodeTransform::transform()
{
    const CodePatch& patch = *d_patch;
    const int length = patch.area.n_symbols;
    const int n_covers = patch.n_covers;
    const std::uint32_t all = (1U << length) - 1;
    const float scale = 1 / static_cast<float>(length);
    const gr_complex* base = patch.base.data();
    gr_complex* const end = d_bins + std::ptrdiff_t{ d_n_rx } * length * n_shifts;
    for (gr_complex* bins = d_bins; bins != end;) {
        for (int i = 0; i < length * n_shifts; i += quad_size, bins += quad_size) {
            store(bins, conj_times(quad_at(base + i), quad_at(bins)));
        }
    }
    for (gr_complex* bins = d_bins; bins != end; bins += n_shifts) {
        row_at(bins, 0) = times_matrix(bins, tables.dft);
    }
    Quad quiet{};
    gr_complex* sums = d_sums;
    for (gr_complex* bins = d_bins; bins != end;
         bins += std::ptrdiff_t{ length } * n_shifts) {
        for (std::ptrdiff_t c = 0; c < n_covers;
             ++c, sums += std::ptrdiff_t{ 2 } * n_shifts) {
            const gr_complex* cover = &patch.covers[c * length];
            const auto weight = [&](int l) PUCCH_LAMBDA { return std::conj(cover[l]); };
            const Row dmrs = row_at(sums, 0) =
                weighted_sum(bins, all & ~patch.data_symbols, weight);
            const Row data = row_at(sums, 1) =
                weighted_sum(bins, patch.data_symbols, weight);
            for (int q = 0; q < n_quads; ++q) {
                row_at(d_own_energy, c).quads[q] +=
                    scale * (powers(dmrs.quads[q]) + powers(data.quads[q]));
                row_at(d_vote, c).quads[q] +=
                    scale * conj_times(dmrs.quads[q], data.quads[q]);
            }
        }
        for (std::ptrdiff_t i = 0; i < patch.n_quiet; ++i) {
            const gr_complex* pattern = &patch.quiet[i * length];
            const Row sum = weighted_sum(
                bins, all, [&](int l) PUCCH_LAMBDA { return std::conj(pattern[l]); });
            for (const Quad quad : sum.quads) {
                quiet += quad * quad;
            }
        }
    }
    d_quiet_energy = sum_of(quiet);
}

CodeTransform::CodeTransform(const CodePatch& patch,
                             const SlotGrids& grids,
                             float gain,
                             Scratch& scratch)
    : d_patch(&patch), d_n_rx(grids.n_rx)
{
    const int n_cells = patch.n_covers * n_shifts;
    d_bins = scratch.take<gr_complex>(d_n_rx * patch.area.size()).data;
    d_sums = scratch.take<gr_complex>(d_n_rx * 2 * n_cells).data;
    gr_complex* next =
        reinterpret_cast<gr_complex*>(scratch.filled<float>(2 * 6 * n_cells).data);
    for (gr_complex** cells :
         { &d_own_energy, &d_vote, &d_value, &d_cancelled, d_ramps, d_ramps + 1 }) {
        *cells = std::exchange(next, next + n_cells);
    }
    d_energy = gather(grids, patch.area, nullptr, gain, d_bins);
    transform();
}

PUCCH_CLONES void CodeTransform::probe(Scratch scratch)
{
    const CodePatch& patch = *d_patch;
    const int length = patch.area.n_symbols;
    const int n_covers = patch.n_covers;
    const std::uint32_t data_symbols = patch.data_symbols;
    const float scale = 1 / static_cast<float>(length);
    const float n_data = patch.n_data;
    const float n_dmrs = static_cast<float>(length) - n_data;
    const gr_complex* covers = patch.covers.data();
    // By cover: each code's gain, then what is cancelled of it in DMRS and in data.
    gr_complex* flat = scratch.take<gr_complex>(n_covers * n_shifts).data;
    gr_complex* fitted[] = { scratch.take<gr_complex>(n_covers * n_shifts).data,
                             scratch.take<gr_complex>(n_covers * n_shifts).data };
    const auto add = [&](int ramp, int c, const Row& dmrs, const Row& data) PUCCH_LAMBDA {
        for (int q = 0; q < n_quads; ++q) {
            const Quad sum =
                dmrs.quads[q] + conj_times(row_at(d_value, c).quads[q], data.quads[q]);
            row_at(d_ramps[ramp], c).quads[q] +=
                Quad{ scale, 1, scale, 1, scale, 1, scale, 1 } *
                energy_and_slope(row_at(flat, c).quads[q], sum);
        }
    };
    for (std::ptrdiff_t a = 0; a < d_n_rx; ++a) {
        gr_complex* bins = d_bins + a * length * n_shifts;
        gr_complex* sums = d_sums + a * n_covers * 2 * n_shifts;
        for (int c = 0; c < n_covers; ++c) {
            for (int q = 0; q < n_quads; ++q) {
                Quad& dmrs = row_at(sums, 2L * c).quads[q];
                Quad& data = row_at(sums, 2L * c + 1).quads[q];
                const Quad value = row_at(d_value, c).quads[q];
                const Quad gain = row_at(flat, c).quads[q] =
                    scale * (dmrs + conj_times(value, data));
                const Quad cancelled = row_at(fitted[0], c).quads[q] =
                    gain * row_at(d_cancelled, c).quads[q];
                dmrs -= n_dmrs * cancelled;
                data -=
                    n_data * (row_at(fitted[1], c).quads[q] = times(value, cancelled));
            }
        }
        for (int c = 0; c < n_covers; ++c, sums += std::ptrdiff_t{ 2 } * n_shifts) {
            add(0,
                c,
                times_matrix(sums, tables.ramp),
                times_matrix(sums + n_shifts, tables.ramp));
        }
        for (int l = 0; l < length; ++l) {
            const Row sent =
                weighted_sum(fitted[data_symbols >> l & 1U],
                             (1U << n_covers) - 1,
                             [&](int c) PUCCH_LAMBDA { return covers[c * length + l]; });
            for (int q = 0; q < n_quads; ++q) {
                row_at(bins, l).quads[q] =
                    patch.time_ramp[l] * (row_at(bins, l).quads[q] - sent.quads[q]);
            }
        }
        for (int c = 0; c < n_covers; ++c) {
            const auto weight = [&](int l) PUCCH_LAMBDA {
                return std::conj(covers[c * length + l]);
            };
            add(1,
                c,
                weighted_sum(bins, ((1U << length) - 1) & ~data_symbols, weight),
                weighted_sum(bins, data_symbols, weight));
        }
    }
}

} // namespace gr::pucch
