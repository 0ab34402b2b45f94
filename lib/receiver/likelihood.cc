// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/likelihood.h"

#include <algorithm>

namespace gr::pucch {
namespace {

Matrix correlate(const Reception& reception, const Vector& despreader, int rank)
{
    const Area& area = reception.hop->area;
    const Modes& modes = *reception.hop->modes;
    const std::vector<int> extent = modes.extent(rank);
    Matrix correlation(rank, reception.elements.cols());
    Vector despread(area.size());
    for (Index antenna = 0; antenna < correlation.cols(); ++antenna) {
        despread = despreader.conjugate().cwiseProduct(reception.elements.col(antenna));
        const Matrix by_time =
            Matrix::Map(despread.data(), area.n_subcarriers, area.n_symbols)
                .lazyProduct(modes.time.leftCols(static_cast<Index>(extent.size())));
        for (int m = 0; m < rank; ++m) {
            const Mode& mode = modes.list[m];
            correlation(m, antenna) =
                std::sqrt(mode.power) *
                modes.frequency.col(mode.frequency).dot(by_time.col(mode.time));
        }
    }
    return correlation;
}

// U^H diag(power) U, one pair of time patterns at a time.
Matrix gram_matrix(const Hop& hop, const RealVector& power, int rank)
{
    const Modes& modes = *hop.modes;
    const std::vector<int> extent = modes.extent(rank);
    const int n_times = static_cast<int>(extent.size());
    const auto by_symbol =
        RealMatrix::Map(power.data(), hop.area.n_subcarriers, hop.area.n_symbols);
    std::vector<Matrix> blocks(extent.size() * extent.size());
    for (int i = 0; i < n_times; ++i) {
        for (int j = 0; j <= i; ++j) {
            const RealVector pair = modes.time.col(i).cwiseProduct(modes.time.col(j));
            const RealVector folded = by_symbol.lazyProduct(pair);
            blocks[i * n_times + j] =
                inner(folded.asDiagonal() * modes.frequency.leftCols(extent[i]),
                      modes.frequency.leftCols(extent[j]));
        }
    }
    return Matrix::NullaryExpr(rank, rank, [&](Index row, Index column) {
        const Mode& a = modes.list[row];
        const Mode& b = modes.list[column];
        return std::sqrt(a.power * b.power) *
               (a.time >= b.time
                    ? blocks[a.time * n_times + b.time](a.frequency, b.frequency)
                    : std::conj(
                          blocks[b.time * n_times + a.time](b.frequency, a.frequency)));
    });
}

// The factor of M = I + snr A^H A
Cholesky posterior(const Projection& projection, double snr)
{
    Matrix m = snr * projection.gram;
    m.diagonal().array() += 1;
    return Cholesky(std::move(m));
}

// The noise is what a Wiener fit leaves, and the signal is the rest. Each depends on the
// other, so this starts from a fit that takes every line whole, and iterates.
Levels levels_in(const Spectrum& spectrum)
{
    if (spectrum.energy == 0) {
        return { 0, 1 / max_snr };
    }
    Levels levels{ 0, max_snr };
    const double rest = spectrum.rest_energy();
    const double rest_dimensions =
        std::max(spectrum.dimensions - static_cast<double>(spectrum.lines.size()), 1.0);
    double line_energy = 0;
    for (const auto& line : spectrum.lines) {
        line_energy += line.energy;
    }
    for (int round = 0; round < 3; ++round) {
        double energy = rest;
        double dimensions = rest_dimensions;
        for (const auto& line : spectrum.lines) {
            const double left =
                1 / ((1 + levels.snr * line.gain) * (1 + levels.snr * line.gain));
            energy += left * line.energy;
            dimensions += left;
        }
        levels.noise = energy / (dimensions * spectrum.n_rx);
        const double signal =
            (rest + line_energy) / spectrum.n_rx -
            levels.noise * (rest_dimensions + 1.0 * spectrum.lines.size());
        levels.snr = std::clamp(
            signal / (spectrum.signal_energy * levels.noise), 1 / max_snr, max_snr);
    }
    return levels;
}

} // namespace

Matrix mode_matrix(const Hop& hop, const Vector& pattern, int rank)
{
    const Modes& modes = *hop.modes;
    const Index width = hop.area.n_subcarriers;
    Matrix columns(hop.area.size(), rank);
    for (int m = 0; m < rank; ++m) {
        const Mode& mode = modes.list[m];
        for (Index l = 0; l < hop.area.n_symbols; ++l) {
            columns.col(m).segment(l * width, width) =
                std::sqrt(mode.power) * modes.time(l, mode.time) *
                modes.frequency.col(mode.frequency)
                    .cwiseProduct(pattern.segment(l * width, width));
        }
    }
    return columns;
}

Projection project(const Reception& reception,
                   const Vector& pattern,
                   int rank,
                   const RealVector* weights)
{
    const Hop& hop = *reception.hop;
    if (weights != nullptr) {
        const Vector despreader =
            (Matrix::Map(pattern.data(), hop.area.n_subcarriers, hop.area.n_symbols) *
             weights->asDiagonal())
                .reshaped();
        return { correlate(reception, despreader, rank),
                 gram_matrix(
                     hop, despreader.conjugate().cwiseProduct(pattern).real(), rank) };
    }
    Projection projection{ correlate(reception, pattern, rank),
                           Matrix::Zero(rank, rank) };
    const double full_energy = static_cast<double>(hop.area.size());
    if (hop.constant_modulus && pattern.squaredNorm() > full_energy - 1e-6) {
        for (int m = 0; m < rank; ++m) {
            projection.gram(m, m) = hop.modes->list[m].power;
        }
    } else {
        projection.gram = gram_matrix(hop, pattern.cwiseAbs2(), rank);
    }
    return projection;
}

// Gram-Schmidt, carried out on the Gram matrix. A mode that the earlier ones already span
// is passed over, as happens to the time patterns when only one symbol is known.
void Spectrum::add_lines(Projection projection, std::size_t max_lines)
{
    Matrix& gram = projection.gram;
    Matrix& correlation = projection.correlation;
    const RealVector before = gram.diagonal().real();
    const std::size_t limit = lines.size() + max_lines;
    for (Index m = 0; m < gram.rows() && lines.size() < limit; ++m) {
        const double gain = gram(m, m).real();
        if (!(gain > 1e-6 * before[m] && gain > 1e-3 / max_snr)) {
            continue;
        }
        lines.push_back({ gain, correlation.row(m).squaredNorm() / gain });
        for (Index later = m + 1; later < gram.rows(); ++later) {
            const Complex overlap = gram(later, m) / gain;
            if (overlap != 0.0) {
                const Index below = gram.rows() - later;
                correlation.row(later) -= overlap * correlation.row(m);
                gram.col(later).tail(below) -=
                    std::conj(overlap) * gram.col(m).tail(below);
            }
        }
    }
}

double Spectrum::rest_energy() const
{
    double rest = energy;
    for (const Line& line : lines) {
        rest -= line.energy;
    }
    return std::max(rest, energy / max_snr);
}

Spectrum spectrum_of(const Receptions& receptions,
                     const std::vector<Vector>& patterns,
                     double snr,
                     Extent extent)
{
    Spectrum spectrum;
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        const Reception& reception = receptions[i];
        const Hop& hop = *reception.hop;
        Index n_elements = hop.n_elements;
        if (extent == Extent::dmrs) {
            const RealVector known = (hop.dmrs.array() != Complex()).cast<double>();
            n_elements = std::lround(known.sum());
            spectrum.energy += known.dot(reception.elements.rowwise().squaredNorm());
            spectrum.signal_energy += hop.dmrs.squaredNorm();
        } else {
            spectrum.energy += reception.elements.squaredNorm();
            spectrum.signal_energy += hop.power.sum();
        }
        spectrum.dimensions += reception.noise_share * static_cast<double>(n_elements);
        spectrum.n_rx = static_cast<int>(reception.elements.cols());
        spectrum.add_lines(project(reception, patterns[i], hop.modes->rank(snr)),
                           3 * n_elements / 4);
    }
    return spectrum;
}

Levels measure_levels(const Receptions& receptions,
                      const std::vector<Vector>& patterns,
                      double first_snr,
                      Extent extent)
{
    // Modes left out at `snr` hold under `negligible_mode` each, so twice that is
    // harmless.
    for (double snr = first_snr;;) {
        const Levels levels = levels_in(spectrum_of(receptions, patterns, snr, extent));
        const Modes& modes = *receptions.front().hop->modes;
        if (levels.snr < 2 * snr || modes.rank(levels.snr) == modes.rank(snr)) {
            return levels;
        }
        snr = levels.snr;
    }
}

Levels measure_dmrs_levels(const Receptions& receptions, double first_snr)
{
    std::vector<Vector> dmrs;
    for (const Reception& reception : receptions) {
        dmrs.push_back(reception.hop->dmrs);
    }
    return measure_levels(receptions, dmrs, first_snr, Extent::dmrs);
}

double
score(const Receptions& receptions, double explained_energy, double log_determinant)
{
    double energy = 0;
    double dimensions = 0;
    for (const Reception& reception : receptions) {
        energy += reception.elements.squaredNorm();
        dimensions += static_cast<double>(reception.hop->n_elements);
    }
    const double left = std::max(1 - explained_energy / energy, 0.1 / max_snr);
    const auto n_rx = static_cast<double>(receptions.front().elements.cols());
    return -n_rx * (dimensions * std::log(left) + log_determinant);
}

double
score(const Receptions& receptions, const std::vector<Vector>& patterns, double snr)
{
    double explained_energy = 0;
    double log_determinant = 0;
    for (std::size_t i = 0; i < receptions.size(); ++i) {
        const Projection projection =
            project(receptions[i], patterns[i], receptions[i].hop->modes->rank(snr));
        const Cholesky m = posterior(projection, snr);
        explained_energy += snr * m.whiten(projection.correlation).squaredNorm();
        log_determinant += m.log_determinant();
    }
    return score(receptions, explained_energy, log_determinant);
}

ChannelEstimate estimate_channel(const Reception& reception,
                                 const Vector& pattern,
                                 double snr,
                                 const RealVector& weights)
{
    const Hop& hop = *reception.hop;
    const Modes& modes = *hop.modes;
    const int rank = modes.rank(snr);
    const Projection projection = project(reception, pattern, rank, &weights);
    const Matrix covariance = snr * posterior(projection, snr).inverse();
    const Matrix coefficients = product(covariance, projection.correlation);

    const std::vector<int> extent = modes.extent(rank);
    const auto n_times = static_cast<Index>(extent.size());
    ChannelEstimate estimate{ Matrix(hop.area.size(), coefficients.cols()), 0 };
    for (Index antenna = 0; antenna < coefficients.cols(); ++antenna) {
        Matrix by_time = Matrix::Zero(hop.area.n_subcarriers, n_times);
        for (int m = 0; m < rank; ++m) {
            const Mode& mode = modes.list[m];
            by_time.col(mode.time) += std::sqrt(mode.power) * coefficients(m, antenna) *
                                      modes.frequency.col(mode.frequency);
        }
        Matrix::Map(
            &estimate.gains(0, antenna), hop.area.n_subcarriers, hop.area.n_symbols) =
            by_time.lazyProduct(modes.time.leftCols(n_times).transpose());
    }
    for (int m = 0; m < rank; ++m) {
        estimate.error += modes.list[m].power * covariance(m, m).real();
    }
    estimate.error /= static_cast<double>(hop.area.size());
    return estimate;
}

} // namespace gr::pucch
