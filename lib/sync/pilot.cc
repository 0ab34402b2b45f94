// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/pilot.h"
#include "receiver/model/hop.h"
#include "sequence/phase.h"

#include <volk/volk.h>

#include <array>

namespace gr::pucch {
namespace {

Complex finite_or_zero(gr_complex x)
{
    return std::isfinite(x.real()) && std::isfinite(x.imag()) ? x : 0;
}

} // namespace

Pilot known_part(const Carrier& carrier, const Beacon& beacon)
{
    std::vector<float> known(beacon.coding().axes.size(), 1);
    for (const int position : beacon.coding().blocks.front().positions) {
        known[position] = 0;
    }
    const Hop hop = split_into_hops(carrier, beacon.plan()).front();
    ScratchPool pool;
    Scratch scratch = pool.start();
    const gr_complex* pattern = pattern_of(hop, beacon.coding(), known.data(), scratch);
    const Area& area = hop.area;
    return {
        area.first_subcarrier,
        index_range(area.first_symbol, area.n_symbols),
        Eigen::MatrixXcf::Map(pattern, area.n_subcarriers, area.n_symbols).cast<Complex>()
    };
}

std::vector<Pilot> split_by_prb(const Pilot& pilot)
{
    std::vector<Pilot> parts;
    for (int k = 0; k < pilot.values.rows(); k += subcarriers_per_prb) {
        parts.push_back({ pilot.first_subcarrier + k,
                          pilot.symbols,
                          pilot.values.middleRows(k, subcarriers_per_prb) });
    }
    return parts;
}

double frequency_of(const Carrier& carrier, int subcarrier)
{
    return subcarrier - 0.5 * carrier.n_subcarriers() +
           (carrier.is_half_shifted() ? 0.5 : 0);
}

Matrix
derivatives_of(const OfdmDemodulator& ofdm, const std::vector<int>& symbols, MatrixIn x)
{
    const Carrier& carrier = ofdm.timing().carrier();
    const double advance = 1.0 * ofdm.advance() / ofdm.timing().fft_size();
    std::array<Complex, 2 * subcarriers_per_prb> by_distance{};
    for (int apart = 1; apart < subcarriers_per_prb; ++apart) {
        const Complex weight = phasor(-apart * advance) / (apart * carrier.scs_hz());
        by_distance[subcarriers_per_prb + apart] = weight;
        by_distance[subcarriers_per_prb - apart] = -std::conj(weight);
    }
    Matrix derivatives(x.size(), 2);
    for (Index l = 0; l < x.cols(); ++l) {
        const double time_s = symbols[l] * carrier.symbol_duration_s();
        for (Index k = 0; k < x.rows(); ++k) {
            Complex leakage = 0;
            for (Index m = 0; m < x.rows(); ++m) {
                leakage += x(m, l) * by_distance[subcarriers_per_prb + m - k];
            }
            const Complex turned = Complex(0, 2 * pi) * x(k, l);
            derivatives.row(l * x.rows() + k)
                << -carrier.scs_hz() * static_cast<double>(k) * turned,
                time_s * turned + leakage;
        }
    }
    return derivatives;
}

const Matrix& delay_patterns()
{
    constexpr int n_delays = 2 * subcarriers_per_prb;
    static const Matrix patterns =
        Matrix::NullaryExpr(subcarriers_per_prb, n_delays, [](Index k, Index delay) {
            return root_of_unity(-k * delay, n_delays);
        });
    return patterns;
}

void Band::add_power(const std::vector<std::vector<gr_complex>>& spectra,
                     int shift,
                     LongFft& ifft,
                     std::vector<float>& power) const
{
    const auto width = static_cast<int>(spectrum.size());
    gr_complex* x = ifft.data().data();
    for (const auto& bins : spectra) {
        const auto n_bins = static_cast<int>(bins.size());
        int bin = ((first_bin + shift) % n_bins + n_bins) % n_bins;
        for (int done = 0; done < width; bin = 0) { // A band may wrap round at DC
            const int count = std::min(width - done, n_bins - bin);
            volk_32fc_x2_multiply_32fc(x + done, &bins[bin], &spectrum[done], count);
            done += count;
        }
        std::fill(ifft.data().begin() + width, ifft.data().end(), 0);
        ifft.execute();
        for (std::size_t lag = 0; lag < power.size(); ++lag) {
            power[lag] += x[lag].real() * x[lag].real() + x[lag].imag() * x[lag].imag();
        }
    }
}

std::vector<std::vector<gr_complex>>
unit_spectra(const std::vector<std::vector<gr_complex>>& antennas, LongFft& fft)
{
    double energy = 0;
    for (const auto& samples : antennas) {
        for (const gr_complex sample : samples) {
            energy += std::norm(finite_or_zero(sample));
        }
    }
    std::vector<std::vector<gr_complex>> spectra;
    if (energy > 0) {
        const double scale = 1 / std::sqrt(energy);
        for (const auto& samples : antennas) {
            std::transform(
                samples.begin(), samples.end(), fft.data().begin(), [&](gr_complex x) {
                    return gr_complex(finite_or_zero(x) * scale);
                });
            fft.execute();
            spectra.emplace_back(fft.data().begin(), fft.data().end());
        }
    }
    return spectra;
}

} // namespace gr::pucch
