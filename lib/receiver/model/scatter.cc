// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/scatter.h"

#include "kernels/simd.h"

namespace gr::pucch {

Scatter::Scatter(int n_rx, Scratch& scratch)
    : n_rx(n_rx), entries(scratch.take<gr_complex>(n_rx * (n_rx + 1) / 2).data)
{
    clear_quads(entries, round_up(n_rx * (n_rx + 1) / 2, quad_size) / quad_size);
}

float Scatter::trace() const
{
    float sum = 0;
    for (int a = 0; a < n_rx; ++a) {
        sum += at(a, a).real();
    }
    return sum;
}

PUCCH_CLONES void
Scatter::add(const gr_complex* elements, int count, const float* weights)
{
    gr_complex* entry = entries;
    for (std::ptrdiff_t a = 0; a < n_rx; ++a) {
        for (std::ptrdiff_t b = 0; b <= a; ++b) {
            InnerSum sum;
            for (int i = 0; i < count; i += quad_size) {
                const Quad other = quad_at(elements + b * count + i);
                sum.add(weights != nullptr ? other * lanes_at(weights + 2 * i) : other,
                        quad_at(elements + a * count + i));
            }
            *entry++ += sum.total();
        }
    }
}

PUCCH_CLONES void Scatter::add_dmrs(const ModeFit& fit)
{
    const Hop& hop = *fit.reception().hop;
    const std::ptrdiff_t width = hop.area.n_subcarriers;
    const std::ptrdiff_t size = hop.area.size();
    const gr_complex* elements =
        hop.shape->has_flat_dmrs ? fit.despread() : fit.reception().elements;
    gr_complex* entry = entries;
    for (int a = 0; a < n_rx; ++a) {
        for (int b = 0; b <= a; ++b, ++entry) {
            for (std::uint32_t left = fit.symbols(); left != 0; left &= left - 1) {
                const gr_complex* symbol = elements + __builtin_ctz(left) * width;
                *entry += inner_product(symbol + b * size,
                                        symbol + a * size,
                                        hop.area.n_subcarriers) /
                          hop.shape->dmrs_power;
            }
        }
    }
}

void Scatter::remove(const ModeFit& fit, int mode, float weight)
{
    if (fit.pivot(mode) > 0) {
        const gr_complex* correlation = fit.correlation(mode);
        gr_complex* entry = entries;
        for (int a = 0; a < n_rx; ++a) {
            const gr_complex own = weight / fit.pivot(mode) * correlation[a];
            for (int b = 0; b <= a; ++b) {
                *entry++ -= own * std::conj(correlation[b]);
            }
        }
    }
}

MatrixView Scatter::to_matrix(double scale, double floor, Scratch& scratch) const
{
    MatrixView matrix = take_matrix(n_rx, n_rx, scratch);
    for (int a = 0; a < n_rx; ++a) {
        for (int b = 0; b < a; ++b) {
            matrix(a, b) = scale * Complex(at(a, b));
            matrix(b, a) = std::conj(matrix(a, b));
        }
        matrix(a, a) = scale * at(a, a).real() + floor;
    }
    return matrix;
}

// With the mean level s, the sum of n |S / (n s) - I|^2 / 2 over the hops is nearly a
// gamma variable, with half a unit of shape for each real number that the test frees.
float colour_of(Span<const Scatter> hops)
{
    const int n_rx = hops.front().n_rx;
    float energy = 0;
    float allowance = 0;
    float dimensions = 0;
    int n_freed = -1;
    for (const Scatter& hop : hops) {
        if (hop.dimensions >= 1) {
            energy += hop.trace();
            allowance += hop.allowance;
            dimensions += hop.dimensions;
            n_freed += n_rx * n_rx;
        }
    }
    if (n_freed < 1 || !(energy > 0)) {
        return 0;
    }
    const float level = energy / (dimensions * static_cast<float>(n_rx));
    const float per_level = 1 / (level + allowance / dimensions);
    float statistic = 0;
    for (const Scatter& hop : hops) {
        float deviation = 0;
        for (int a = 0; a < n_rx && hop.dimensions >= 1; ++a) {
            for (int b = 0; b < a; ++b) {
                deviation += 2 * std::norm(per_level * hop.at(a, b));
            }
            const float excess =
                per_level * (hop.at(a, a).real() - hop.dimensions * level);
            deviation += excess * excess;
        }
        statistic += deviation / (2 * std::max(hop.dimensions, 1.0F));
    }
    // Fisher: twice the root of a gamma variable is nearly normal.
    return 2 * std::sqrt(statistic) - std::sqrt(static_cast<float>(2 * n_freed - 1));
}

} // namespace gr::pucch
