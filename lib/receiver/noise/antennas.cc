// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/antennas.h"

#include "receiver/model/likelihood.h"

namespace gr::pucch {

namespace {

// How much of a user's energy may lie in the elements that count as free of it: beside
// its cells, and outside the modes that fit its DMRS.
constexpr float share_beside_cells = 0.1;
constexpr float share_outside_modes = 1e-3;

// Even an interferer puts this many times the mean into a mode only once in 100 times.
constexpr float strong_mode = 5;

// With fewer free elements than this, an antenna that is 6 dB off goes unseen half the
// time.
constexpr float ample_dimensions = 24;

// An antenna is mostly one interferer if that is three times its own noise.
constexpr float least_dominance = 4;

PUCCH_CLONES Scatter scatter_beside_codes(const Readout& readout, Scratch& scratch)
{
    const Cells& cells = readout.cells;
    const Reception& reception = readout.reception;
    const CodeMap& map = *cells.map;
    Row unclaimed[max_rows];
    Row own{};
    float n_claimed = 0;
    for (int r = 0; r < map.n_rows(); ++r) {
        const CodeRow& row = map.rows[r];
        unclaimed[r] = 1 - row.claimed;
        if (row.is_claimed) {
            own += row.is_precoded ? Row{} : row.claimed * cells.energies[r];
            n_claimed += total_of(row.claimed);
        }
    }
    Scatter scatter(cells.n_rx, scratch);
    scatter.add(cells.values->data(),
                map.n_rows() * n_shifts,
                reinterpret_cast<const float*>(unclaimed));
    const bool has_all = map.n_rows() == map.area.n_symbols;
    scatter.dimensions = std::max(
        (has_all ? reception.dimensions : reception.dmrs_dimensions) - n_claimed, 0.0F);
    scatter.allowance = share_beside_cells * total_of(own);
    return scatter;
}

// What a fit to the DMRS leaves. The search needs the same fit, so the reception keeps
// it.
Scatter scatter_beside_dmrs(Reception& reception, float design_snr, Scratch& scratch)
{
    const Fits fits = fit_dmrs({ &reception, 1 }, scratch);
    ModeFit& fit = fits.front();
    reception.dmrs_fit = &fit;
    const Levels levels = measure_levels(fits, usual_excess * design_snr, scratch);
    Scatter scatter(reception.n_rx, scratch);
    scatter.add_dmrs(fit);
    scatter.dimensions = fit.dimensions();
    scatter.allowance =
        share_outside_modes * fit.received_energy() / static_cast<float>(reception.n_rx);
    // A user who is far off the prior's centre shows in modes that its SNR would not call
    // for.
    // As much again may then lie outside all modes.
    const int rank = fit.extend(levels.snr);
    const int end = fit.extend(std::max(levels.snr, usual_excess * design_snr));
    float rest = fit.received_energy();
    for (int m = 0; m < end; ++m) {
        rest -= fit.energy(m);
    }
    const float strong =
        strong_mode * rest / std::max(fit.dimensions() - static_cast<float>(end), 1.0F);
    for (int m = 0; m < end; ++m) {
        const bool is_strong = fit.energy(m) > strong;
        if (fit.pivot(m) > 0 && (m < rank || is_strong)) {
            scatter.remove(fit, m, 1);
            --scatter.dimensions;
            const float unexpected =
                1 / (1 + levels.snr * fit.modes().list[m].power * fit.pivot(m));
            scatter.allowance += is_strong ? unexpected * fit.energy(m) /
                                                 static_cast<float>(reception.n_rx)
                                           : 0;
        }
    }
    return scatter;
}

// The free elements may be few. The user's own show the noise as well as far as its
// signal is weak, so they count with the weight 1 / (1 + SNR)^2.
MatrixView estimate_covariance(const Scatter& free,
                               const Reception& reception,
                               double floor,
                               Scratch& scratch)
{
    const int n_rx = reception.n_rx;
    Scatter all(n_rx, scratch);
    all.add(reception.elements, reception.hop->area.size());
    double weight = 1;
    if (free.dimensions >= static_cast<float>(n_rx + 2)) {
        Scratch rest = scratch;
        const MatrixView inverse =
            Cholesky(free.to_matrix(1, floor * free.dimensions, rest), floor)
                .inverse(rest);
        const double ratio =
            all.to_matrix(1, 0, rest).cwiseProduct(inverse.transpose()).sum().real();
        const double snr =
            std::max(ratio * (free.dimensions - n_rx) / reception.dimensions - n_rx, 0.0);
        weight = 1 / ((1 + snr) * (1 + snr));
    }
    const double count =
        std::max(weight * reception.dimensions + (1 - weight) * free.dimensions, 1.0);
    MatrixView covariance = free.to_matrix((1 - weight) / count, floor, scratch);
    Scratch rest = scratch;
    covariance += all.to_matrix(weight / count, 0, rest);
    return covariance;
}

// Writes the inverse of the covariance's Cholesky factor, with antenna `first` taken
// first.
void invert_factor(const MatrixView& covariance,
                   Index first,
                   MatrixView& inverse,
                   Scratch scratch)
{
    MatrixView ordered = take_matrix(covariance.rows(), covariance.cols(), scratch);
    ordered = covariance;
    ordered.row(0).swap(ordered.row(first));
    ordered.col(0).swap(ordered.col(first));
    inverse.setIdentity();
    inverse.row(0).swap(inverse.row(first));
    Cholesky(ordered, rounding_share * ordered.trace().real()).whiten(inverse);
}

} // namespace

NoiseMeasurement measure_noise(Span<const Scatter> hops)
{
    NoiseMeasurement noise;
    for (const Scatter& hop : hops) {
        noise.dimensions += hop.dimensions;
    }
    const int n_rx = hops.front().n_rx;
    const float per_dimension = 1 / std::max(noise.dimensions, 1.0F);
    for (int a = 0; a < n_rx; ++a) {
        for (const Scatter& hop : hops) {
            noise.levels[a] += per_dimension * hop.at(a, a).real();
        }
        noise.level += noise.levels[a] / static_cast<float>(n_rx);
    }
    noise.colour = colour_of(hops);
    noise.has_antennas = true;
    return noise;
}

// The filter is the inverse of a Cholesky factor. The antenna that has most in common
// with the others goes first, so an interferer stays in that one and is taken out of the
// rest.
//
// The noise comes out at the harmonic mean of the eigenvalues, which is about what the
// clean antennas had. Repetitions with and without an interferer then weigh as they
// should.
Whitener::Whitener(Span<MatrixView> covariances, Scratch& scratch)
    : d_n_rx(static_cast<int>(covariances.front().rows())),
      d_filters(scratch.take<gr_complex>(covariances.size * d_n_rx * d_n_rx).data),
      d_dominances(scratch.take<float>(covariances.size).data)
{
    const Index size = Index{ d_n_rx } * d_n_rx;
    Scratch rest = scratch;
    MatrixView filters = take_matrix(size, covariances.size, rest);
    for (int hop = 0; hop < covariances.size; ++hop) {
        const MatrixView& covariance = covariances[hop];
        MatrixView filter(filters.col(hop).data(), d_n_rx, d_n_rx);
        invert_factor(covariance, 0, filter, rest);
        Index first = 0;
        d_dominances[hop] =
            static_cast<float>(filter.colwise()
                                   .squaredNorm()
                                   .transpose()
                                   .cwiseProduct(covariance.diagonal().real())
                                   .maxCoeff(&first));
        invert_factor(covariance, first, filter, rest);
        filter.transposeInPlace();
    }
    const double scale = std::sqrt(covariances.size * d_n_rx / filters.squaredNorm());
    std::transform(filters.data(),
                   filters.data() + filters.size(),
                   d_filters,
                   [&](Complex weight) { return gr_complex(scale * weight); });
}

PUCCH_CLONES void Whitener::apply(int hop, gr_complex* elements, int count) const
{
    for (int i = 0; i < count; i += row_size) {
        Row antennas[max_antennas];
        for (int a = 0; a < d_n_rx; ++a) {
            antennas[a] = row_at(elements + a * count + i);
        }
        const gr_complex* weight = d_filters + hop * d_n_rx * d_n_rx;
        for (int a = 0; a < d_n_rx; ++a) {
            RowSum sum;
            for (int b = 0; b < d_n_rx; ++b) {
                sum.add(*weight++, antennas[b]);
            }
            store(elements + a * count + i, sum.total());
        }
    }
}

NoiseMeasurement
whiten_solo(Span<Readout> readouts, float most_colour, float design_snr, Scratch& scratch)
{
    Span<Scatter> scatters = scratch.list<Scatter>(readouts.size);
    double energy = 0;
    for (Readout& readout : readouts) {
        scatters.push_back(
            readout.patch->codes
                ? scatter_beside_codes(readout, scratch)
                : scatter_beside_dmrs(readout.reception, design_snr, scratch));
        energy += readout.reception.energy / static_cast<float>(readout.reception.size());
    }
    NoiseMeasurement noise = measure_noise(scatters);
    if (noise.colour <= most_colour) {
        noise.is_plain =
            std::all_of(readouts.begin(), readouts.end(), [](const Readout& readout) {
                return readout.leftover == 0;
            });
        for (Readout& readout : readouts) {
            const bool is_proven =
                readout.patch->codes || noise.dimensions >= ample_dimensions;
            readout.reception.noise = is_proven ? NoiseKind::white : NoiseKind::unproven;
        }
        return noise;
    }

    const Span<MatrixView> covariances = scratch.take<MatrixView>(readouts.size);
    for (int i = 0; i < readouts.size; ++i) {
        new (&covariances[i]) MatrixView(estimate_covariance(
            scatters[i], readouts[i].reception, rounding_share * energy, scratch));
    }
    const Whitener whitener(covariances, scratch);
    for (int i = 0; i < readouts.size; ++i) {
        Reception& reception = readouts[i].reception;
        whitener.apply(i, reception.elements, reception.hop->area.size());
        reception.energy = energy_of(reception.elements, reception.size());
        reception.noise = whitener.dominance(i) > least_dominance ? NoiseKind::interfered
                                                                  : NoiseKind::coloured;
        reception.dmrs_fit = nullptr;
    }
    return noise;
}

} // namespace gr::pucch
