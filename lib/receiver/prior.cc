// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/prior.h"
#include "sequence/phase.h"

#include <boost/math/special_functions/sinc.hpp>

#include <algorithm>
#include <mutex>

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
    return (1 - wide_doppler_share) * std::cyl_bessel_j(0, 2 * pi * turns) +
           wide_doppler_share * uniform_correlation(2 * wide_doppler_factor * turns);
}

// Where the flat pattern dominates it becomes a mode exactly, because the standards'
// codes are orthogonal under it. That drops only its small correlation with the other
// modes.
template <class Correlation>
Eigenmodes patterns(int size, const Correlation& correlation)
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
    Eigenmodes modes = eigenmodes(covariance);
    for (auto column :
         modes.vectors.colwise()) { // Makes the patterns of a real matrix real
        column *= std::polar(1.0, -std::arg(column[0]));
    }
    return modes;
}

Modes make_modes(const Carrier& carrier, int n_subcarriers, int n_symbols)
{
    const Eigenmodes frequency = patterns(n_subcarriers, [&](int lag) {
        return frequency_correlation(carrier, lag * carrier.scs_hz());
    });
    const Eigenmodes time = patterns(n_symbols, [&](int lag) {
        return time_correlation(carrier, lag * carrier.symbol_duration_s());
    });
    Modes modes{ frequency.vectors, time.vectors.real(), {}, {}, {} };
    const double prefix = 144.0 / 2048; // Of a symbol
    const auto n_delays = static_cast<Index>(std::ceil(3 * prefix * n_subcarriers)) + 1;
    modes.delays_s =
        RealVector::LinSpaced(n_delays, -prefix / 2, prefix) / carrier.scs_hz();
    modes.steering = Matrix::NullaryExpr(n_subcarriers, n_delays, [&](Index k, Index d) {
        return phasor(-static_cast<double>(k) * carrier.scs_hz() * modes.delays_s[d]);
    });
    for (int i = 0; i < n_symbols; ++i) {
        for (int j = 0; j < n_subcarriers; ++j) {
            modes.list.push_back({ i, j, time.values[i] * frequency.values[j] });
        }
    }
    std::stable_sort(modes.list.begin(), modes.list.end(), [](Mode a, Mode b) {
        return a.power > b.power;
    });
    // Half the elements are always left to measure the noise.
    modes.list.resize(std::min<std::size_t>(modes.rank(max_snr), modes.list.size() / 2));
    const int used = modes.extent(static_cast<int>(modes.list.size())).front();
    modes.frequency.conservativeResize(Eigen::NoChange, used);
    return modes;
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

int Modes::rank(double snr) const
{
    const auto weak = std::partition_point(list.begin() + 1, list.end(), [&](Mode mode) {
        return snr * mode.power > negligible_mode;
    });
    return static_cast<int>(weak - list.begin());
}

std::vector<int> Modes::extent(int rank) const
{
    std::vector<int> counts;
    for (int m = 0; m < rank; ++m) {
        counts.resize(std::max<std::size_t>(counts.size(), list[m].time + 1));
        counts[list[m].time] = list[m].frequency + 1;
    }
    return counts;
}

const Modes& channel_modes(const Carrier& carrier, int n_subcarriers, int n_symbols)
{
    static std::mutex mutex;
    static std::map<std::array<int, 4>, Modes> known;
    const std::array key = {
        carrier.scs_khz, carrier.symbols_per_slot(), n_subcarriers, n_symbols
    };
    const std::lock_guard lock(mutex);
    auto found = known.find(key);
    if (found == known.end()) {
        found = known.emplace(key, make_modes(carrier, n_subcarriers, n_symbols)).first;
    }
    return found->second;
}

} // namespace gr::pucch
