// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/frame_search.h"
#include "sequence/phase.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::pucch {
namespace {

constexpr double frame_s = 0.01;
constexpr double bin_hz = 1 / frame_s;
// The best timing has to rise this much higher above the mean than any other.
constexpr double lead_ratio = 1.3;
// A frequency between two steps keeps at least this much of its height.
constexpr double straddle = 0.65;

int bins_per_subcarrier(const Carrier& carrier) { return 10 * carrier.scs_khz; }

// A pilot's band, and a subcarrier on each side for the skirts.
int band_bins(const Carrier& carrier, const Reference& reference)
{
    return static_cast<int>(reference.pilots.front().values.rows() + 2) *
           bins_per_subcarrier(carrier);
}

// Users a cyclic shift apart give side peaks only 0.7 dB down, so DMRS needs finer steps.
int lag_count(const Carrier& carrier, const Reference& reference)
{
    const double oversampling = reference.beacon ? 1.4 : 3;
    int lags = 1;
    while (lags < oversampling * band_bins(carrier, reference)) {
        lags *= 2;
    }
    return lags;
}

// Half the width of the longest pilot's main lobe loses under 1 dB between steps.
int step_bins(const Carrier& carrier, const Reference& reference)
{
    int span = 4;
    for (const Pilot& pilot : reference.pilots) {
        span = std::max(span, pilot.symbols.back() - pilot.symbols.front() + 1);
    }
    return static_cast<int>(
        std::lround(0.5 / (span * carrier.symbol_duration_s()) / bin_hz));
}

} // namespace

FrameSearch::FrameSearch(const OfdmTiming& timing, const Reference& reference)
    : d_frame_length(static_cast<int>(timing.start(timing.carrier().slots_per_frame()))),
      d_band_bins(band_bins(timing.carrier(), reference)),
      d_lags(lag_count(timing.carrier(), reference)),
      d_lags_per_symbol(
          static_cast<int>(d_lags * timing.carrier().symbol_duration_s() / frame_s)),
      d_step_bins(step_bins(timing.carrier(), reference)),
      d_frame_fft(d_frame_length, LongFft::Direction::forward),
      d_band_ifft(d_lags, LongFft::Direction::backward),
      d_power(d_lags)
{
    LongFft fft(d_lags, LongFft::Direction::forward);
    for (const Pilot& pilot : reference.pilots) {
        d_bands.push_back(band_of(timing, pilot, fft));
    }
}

// The pilot's waveform, moved down by its band's first bin and sampled once for each lag.
FrameSearch::Band
FrameSearch::band_of(const OfdmTiming& timing, const Pilot& pilot, LongFft& fft) const
{
    const Carrier& carrier = timing.carrier();
    const double half_shift = carrier.standard == Standard::lte ? 0.5 : 0;
    const double lowest =
        pilot.first_subcarrier - 0.5 * carrier.n_subcarriers() + half_shift;
    const auto first_bin =
        static_cast<int>(std::lround((lowest - 1.5) * bins_per_subcarrier(carrier)));
    const double lag_s = frame_s / d_lags;
    std::fill(fft.data().begin(), fft.data().end(), 0);
    for (Index l = 0; l < pilot.values.cols(); ++l) {
        const int symbol = pilot.symbols[l];
        const auto start = static_cast<double>(timing.start(pilot.slot, symbol));
        const double body_s =
            (start + timing.prefix_length(pilot.slot, symbol)) / timing.sample_rate();
        const Complex compensation = timing.phase_compensation(pilot.slot, symbol);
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
    Band band{ first_bin, std::vector<gr_complex>(d_band_bins) };
    const auto scale = static_cast<float>(1 / (d_lags * pilot.values.norm()));
    for (int bin = 0; bin < d_band_bins; ++bin) {
        band.spectrum[bin] = scale * std::conj(fft.data()[bin]);
    }
    return band;
}

void FrameSearch::add_correlation(const Band& band,
                                  const std::vector<gr_complex>& bins,
                                  int shift)
{
    gr_complex* product = d_band_ifft.data().data();
    int bin =
        ((band.first_bin + shift) % d_frame_length + d_frame_length) % d_frame_length;
    for (int done = 0; done < d_band_bins; bin = 0) { // A band may wrap round at DC
        const int count = std::min(d_band_bins - done, d_frame_length - bin);
        volk_32fc_x2_multiply_32fc(
            product + done, &bins[bin], &band.spectrum[done], count);
        done += count;
    }
    std::fill(product + d_band_bins, product + d_lags, 0);
    d_band_ifft.execute();
    for (int lag = 0; lag < d_lags; ++lag) {
        d_power[lag] += product[lag].real() * product[lag].real() +
                        product[lag].imag() * product[lag].imag();
    }
}

// `tops` has the height and the lag of each frequency's highest point.
std::vector<FrameSearch::Peak> FrameSearch::peaks_among(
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

std::vector<FrameSearch::Peak>
FrameSearch::search(const std::vector<std::vector<gr_complex>>& antennas,
                    double max_cfo_hz)
{
    const auto max_steps =
        static_cast<int>(std::lround(max_cfo_hz / bin_hz / d_step_bins));
    double energy = 0;
    for (const auto& samples : antennas) {
        for (const Complex sample : samples) {
            energy += std::norm(sample);
        }
    }
    if (!(energy > 0)) {
        return {};
    }
    std::vector<std::vector<gr_complex>> spectra;
    for (const auto& samples :
         antennas) { // At unit energy, powers fit a float at any input level
        std::transform(
            samples.begin(), samples.end(), d_frame_fft.data().begin(), [&](Complex x) {
                return gr_complex(x * (1 / std::sqrt(energy)));
            });
        d_frame_fft.execute();
        spectra.emplace_back(d_frame_fft.data().begin(), d_frame_fft.data().end());
    }

    std::vector<float> best(d_lags); // Over frequency
    double mean = 0;
    std::vector<std::pair<float, int>> tops;
    for (int step = -max_steps; step <= max_steps; ++step) {
        std::fill(d_power.begin(), d_power.end(), 0);
        for (const Band& band : d_bands) {
            for (const auto& bins : spectra) {
                add_correlation(band, bins, step * d_step_bins);
            }
        }
        std::transform(best.begin(),
                       best.end(),
                       d_power.begin(),
                       best.begin(),
                       [](float a, float b) { return std::max(a, b); });
        mean += std::accumulate(d_power.begin(), d_power.end(), 0.0) / d_lags /
                (2 * max_steps + 1);
        const auto highest = std::max_element(d_power.begin(), d_power.end());
        tops.emplace_back(*highest, static_cast<int>(highest - d_power.begin()));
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
