// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/beacon_search.h"
#include "sequence/phase.h"
#include "sync/acquisition.h"

#include <numeric>

namespace gr::pucch {
namespace {

constexpr double bin_hz = 1 / frame_s;
// The best timing has to rise this much higher above the mean than any other.
constexpr double lead_ratio = 1.3;
// A frequency between two steps keeps at least this much of its height.
constexpr double straddle = 0.65;
constexpr double oversampling = 1.4;

int bins_per_subcarrier(const Carrier& carrier) { return 10 * carrier.scs_khz; }

// The pilot's band, and a subcarrier on each side for the skirts.
int band_bins(const Carrier& carrier, const Pilot& pilot)
{
    return static_cast<int>(pilot.values.rows() + 2) * bins_per_subcarrier(carrier);
}

int lag_count(const Carrier& carrier, const Pilot& pilot)
{
    int lags = 1;
    while (lags < oversampling * band_bins(carrier, pilot)) {
        lags *= 2;
    }
    return lags;
}

// Half the width of the pilot's main lobe loses under 1 dB between steps.
int step_bins(const Carrier& carrier, const Pilot& pilot)
{
    const auto span = std::max<double>(4, static_cast<double>(pilot.symbols.size()));
    return static_cast<int>(
        std::lround(0.5 / (span * carrier.symbol_duration_s()) / bin_hz));
}

} // namespace

BeaconSearch::BeaconSearch(const OfdmTiming& timing, int slot, const Pilot& pilot)
    : d_frame_length(static_cast<int>(timing.start(timing.carrier().slots_per_frame()))),
      d_lags(lag_count(timing.carrier(), pilot)),
      d_lags_per_symbol(
          static_cast<int>(d_lags * timing.carrier().symbol_duration_s() / frame_s)),
      d_step_bins(step_bins(timing.carrier(), pilot)),
      d_frame_fft(d_frame_length, LongFft::Direction::forward),
      d_band_ifft(d_lags, LongFft::Direction::backward),
      d_band(band_of(timing, slot, pilot))
{
}

// The pilot's waveform, moved down by its band's first bin and sampled once for each lag.
Band BeaconSearch::band_of(const OfdmTiming& timing, int slot, const Pilot& pilot) const
{
    const Carrier& carrier = timing.carrier();
    const double lowest = frequency_of(carrier, pilot.first_subcarrier);
    const auto first_bin =
        static_cast<int>(std::lround((lowest - 1.5) * bins_per_subcarrier(carrier)));
    LongFft fft(d_lags, LongFft::Direction::forward);
    const double lag_s = frame_s / d_lags;
    std::fill(fft.data().begin(), fft.data().end(), 0);
    for (Index l = 0; l < pilot.values.cols(); ++l) {
        const int symbol = pilot.symbols[l];
        const auto start = static_cast<double>(timing.start(slot, symbol));
        const double body_s =
            (start + timing.prefix_length(slot, symbol)) / timing.sample_rate();
        const Complex compensation = timing.phase_compensation(slot, symbol);
        for (auto n = static_cast<int>(std::ceil(start / timing.sample_rate() / lag_s));
             n < d_lags && n * lag_s < body_s + 1 / carrier.scs_hz();
             ++n) {
            const double turns =
                (n * lag_s - body_s) * carrier.scs_hz(); // Per subcarrier
            const Complex step = phasor(turns);
            Complex sum = 0;
            for (const Complex value : pilot.values.col(l).reverse()) {
                sum = sum * step + value;
            }
            fft.data()[n] =
                gr_complex(compensation * sum *
                           phasor(lowest * turns - first_bin * bin_hz * n * lag_s));
        }
    }
    fft.execute();
    Band band{ first_bin, std::vector<gr_complex>(band_bins(carrier, pilot)) };
    const auto scale = static_cast<float>(1 / (d_lags * pilot.values.norm()));
    for (std::size_t bin = 0; bin < band.spectrum.size(); ++bin) {
        band.spectrum[bin] = scale * std::conj(fft.data()[bin]);
    }
    return band;
}

// `tops` has the height and the lag of each frequency's highest point.
std::vector<BeaconSearch::Peak> BeaconSearch::peaks_among(
    const std::vector<std::pair<float, int>>& tops, int lag, double least) const
{
    const int max_steps = static_cast<int>(tops.size()) / 2;
    std::vector<Peak> peaks;
    for (int i = 0; i <= 2 * max_steps; ++i) {
        const auto [height, own_lag] = tops[i];
        const bool is_summit =
            height >= std::max(tops[std::max(i - 1, 0)].first,
                               tops[std::min(i + 1, 2 * max_steps)].first);
        if (is_summit && height >= least &&
            std::abs(std::remainder(own_lag - lag, d_lags)) < d_lags_per_symbol) {
            peaks.push_back({ 1.0 * own_lag * d_frame_length / d_lags,
                              (i - max_steps) * d_step_bins * bin_hz });
        }
    }
    return peaks;
}

std::vector<BeaconSearch::Peak>
BeaconSearch::search(const std::vector<std::vector<gr_complex>>& antennas)
{
    const auto max_steps =
        static_cast<int>(std::lround(widest_cfo_hz / bin_hz / d_step_bins));
    const auto spectra = unit_spectra(antennas, d_frame_fft);
    std::vector<float> power(d_lags); // At one frequency
    std::vector<float> best(d_lags);  // Over frequency
    double mean = 0;
    std::vector<std::pair<float, int>> tops;
    for (int step = -max_steps; step <= max_steps; ++step) {
        std::fill(power.begin(), power.end(), 0);
        d_band.add_power(spectra, step * d_step_bins, d_band_ifft, power);
        std::transform(
            best.begin(), best.end(), power.begin(), best.begin(), [](float a, float b) {
                return std::max(a, b);
            });
        mean += std::accumulate(power.begin(), power.end(), 0.0) / d_lags /
                (2 * max_steps + 1);
        const auto highest = std::max_element(power.begin(), power.end());
        tops.emplace_back(*highest, static_cast<int>(highest - power.begin()));
    }
    const auto [top, lag] = *std::max_element(tops.begin(), tops.end());
    std::rotate(best.begin(), best.begin() + lag, best.end());
    const float rival = *std::max_element(best.begin() + d_lags_per_symbol,
                                          best.end() - d_lags_per_symbol);
    if (!(top - mean > lead_ratio * (rival - mean))) {
        return {};
    }
    return peaks_among(tops, lag, mean + straddle * (top - mean));
}

} // namespace gr::pucch
