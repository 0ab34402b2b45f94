// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/prior.h"
#include "kernels/bessel.h"
#include "kernels/matrix.h"
#include "sequence/phase.h"

#include <boost/math/special_functions/sinc.hpp>

#include <algorithm>
#include <numeric>

namespace gr::pucch {
namespace {

// A small share of the power is spread far wider than channels usually are. It costs next
// to nothing at low SNR, and at high SNR it admits the modes that an early or late user,
// a long echo or a fast train needs.
constexpr double wide_delay_share = 0.015;
constexpr double wide_doppler_share = 0.01;
constexpr double wide_doppler_factor = 5;

// The profile starts this many time constants early.
constexpr double early_start = 0.4;

// Below this share of the power in the flat pattern, a band counts as wide.
constexpr double narrow_band_share = 0.8;

double uniform_correlation(double width_times_lag)
{
    return boost::math::sinc_pi(pi * width_times_lag);
}

// An exponential profile, and a floor from half a prefix early to a prefix late.
std::complex<double> frequency_correlation(const Carrier& carrier, double lag_hz)
{
    const double turns = lag_hz * prior_delay_s(carrier);
    const auto main = phasor(early_start * turns) / std::complex(1.0, 2 * pi * turns);
    const double prefix_s = 144.0 / 2048 / carrier.scs_hz();
    const auto wide =
        phasor(-0.25 * prefix_s * lag_hz) * uniform_correlation(1.5 * prefix_s * lag_hz);
    return (1 - wide_delay_share) * main + wide_delay_share * wide;
}

// A Jakes spectrum, and a floor.
double time_correlation(const Carrier& carrier, double lag_s)
{
    const double turns = prior_doppler_hz(carrier) * std::abs(lag_s);
    return (1 - wide_doppler_share) * bessel_j0(2 * pi * turns) +
           wide_doppler_share * uniform_correlation(2 * wide_doppler_factor * turns);
}

// Where the flat pattern dominates it becomes a mode exactly, because the standards'
// codes are orthogonal under it. That drops only its small correlation with the other
// modes.
template <class Correlation>
Matrix covariance_of(int size, const Correlation& correlation)
{
    Vector by_lag(size);
    for (int lag = 0; lag < size; ++lag) {
        by_lag[lag] = correlation(lag);
    }
    Matrix covariance = Matrix::NullaryExpr(size, size, [&](Index i, Index j) {
        return i >= j ? by_lag[i - j] : std::conj(by_lag[j - i]);
    });
    const double flat_power = covariance.sum().real() / size;
    if (flat_power > narrow_band_share * size) {
        covariance.rowwise() -= covariance.colwise().mean().eval();
        covariance.colwise() -= covariance.rowwise().mean().eval();
        covariance.array() += flat_power / size;
    }
    return covariance;
}

// The eigenvectors of the covariance at `places`, each continued to the other places by
// prediction.
Eigenmodes patterns(const Matrix& covariance, const std::vector<int>& places)
{
    Eigenmodes modes = eigenmodes(covariance(places, places));
    for (auto column :
         modes.vectors.colwise()) { // Makes the patterns of a real matrix real
        column *= std::polar(1.0, -std::arg(column[0]));
    }
    if (modes.vectors.rows() < covariance.rows()) {
        modes.vectors = product(covariance(Eigen::all, places), modes.vectors) *
                        modes.values.cwiseMax(1e-12).cwiseInverse().asDiagonal();
    }
    return modes;
}

// The modes take at most `most_share` of the places; the rest is left to measure the
// noise.
Modes make_modes(const Carrier& carrier,
                 int width,
                 int length,
                 const std::vector<int>& subcarriers,
                 const std::vector<int>& symbols,
                 double most_share)
{
    const auto by_subcarriers = [&](int lag) {
        return frequency_correlation(carrier, lag * carrier.scs_hz());
    };
    const auto by_symbols = [&](int lag) {
        return time_correlation(carrier, lag * carrier.symbol_duration_s());
    };
    const Eigenmodes frequency =
        patterns(covariance_of(width, by_subcarriers), subcarriers);
    const Eigenmodes time = patterns(covariance_of(length, by_symbols), symbols);

    Modes modes{ width, length, {}, {}, {} };
    double unseen_share = 1;
    for (int i = 0; i < time.values.size(); ++i) {
        for (int j = 0; j < frequency.values.size(); ++j) {
            const double power =
                std::max(time.values[i], 0.0) * std::max(frequency.values[j], 0.0);
            const double share = power * time.vectors.col(i).squaredNorm() *
                                 frequency.vectors.col(j).squaredNorm() /
                                 (width * length);
            modes.list.push_back(
                { i, j, static_cast<float>(power), static_cast<float>(share) });
            unseen_share -= share;
        }
    }
    modes.unseen_share = static_cast<float>(std::max(unseen_share, 0.0));
    std::stable_sort(modes.list.begin(), modes.list.end(), [](Mode a, Mode b) {
        return a.power > b.power;
    });
    modes.list.resize(
        std::min(modes.rank(max_snr), static_cast<int>(most_share * modes.size())));

    int n_times = 0;
    int n_frequencies = 0;
    for (Mode& mode : modes.list) {
        mode.n_times = n_times = std::max(n_times, mode.time + 1);
        mode.n_frequencies = n_frequencies = std::max(n_frequencies, mode.frequency + 1);
    }
    modes.frequencies.assign(frequency.vectors.data(),
                             frequency.vectors.data() + Index{ n_frequencies } * width);
    for (const auto value : time.vectors.leftCols(n_times).reshaped()) {
        modes.times.push_back(static_cast<float>(value.real()));
    }
    return modes;
}

std::vector<int> all_of(int count)
{
    std::vector<int> places(count);
    std::iota(places.begin(), places.end(), 0);
    return places;
}

} // namespace

// Cells keep their size from 15 to 30 kHz; above that the prefix limits them.
double prior_delay_s(const Carrier& carrier)
{
    return std::min(0.4e-6, 0.0135 / carrier.scs_hz());
}

// Wider spacings are used at higher frequencies.
double prior_doppler_hz(const Carrier& carrier)
{
    return 220 * std::sqrt(carrier.slots_per_subframe());
}

// Bundling is for phones that move slowly. The second part is a frequency offset too
// small for the tracker, and the third is what a faster phone needs.
double slot_correlation(const Carrier& carrier, double lag_s)
{
    const double turns = prior_doppler_hz(carrier) * std::abs(lag_s);
    return 0.6 * bessel_j0(2 * pi * 0.07 * turns) +
           0.25 * uniform_correlation(2 * 0.35 * turns) + (lag_s == 0 ? 0.15 : 0);
}

Modes channel_modes(const Carrier& carrier, int n_subcarriers, int n_symbols)
{
    return make_modes(
        carrier, n_subcarriers, n_symbols, all_of(n_subcarriers), all_of(n_symbols), 0.5);
}

Modes pilot_modes(const Carrier& carrier,
                  int n_subcarriers,
                  int n_symbols,
                  const std::vector<int>& subcarriers,
                  const std::vector<int>& symbols)
{
    return make_modes(carrier, n_subcarriers, n_symbols, subcarriers, symbols, 0.75);
}

} // namespace gr::pucch
