// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_correlator.h"
#include "sequence/phase.h"
#include "sync/slot_clock.h"

#include <numeric>
#include <set>

namespace gr::pucch {
namespace {

// A frame, and room for the slot that starts at its end, at a length that suits an FFT.
constexpr int window_subframes = 12;
constexpr double bin_hz = 1e3 / window_subframes;
// Four lags to a cyclic shift lose at most 5 % of a match.
constexpr int lags_per_symbol = 4 * subcarriers_per_prb;
// Subcarriers on each side of a PRB that hold the skirts of its symbols.
constexpr int skirt = 2;
// The steps in time and frequency leave about this share unmatched, so a better match is
// luck, and the meter has to tell such peaks apart.
constexpr float best_share = 0.95F;
// What the steps may take off the least share that the meter will accept.
constexpr double straddle = 0.85;
// 20 ppm move a frame by a peak's width in 25 frames, so older evidence is misplaced.
constexpr float ageing = 1 - 1.0F / 25;
// Without noise, the band's edges ring into empty symbols, but stay below this share of
// the band's mean power.
constexpr float least_energy = 1e-3F;
constexpr std::size_t most_peaks = 40;

Eigen::Map<Eigen::ArrayXf> as_array(std::vector<float>& lags)
{
    return { lags.data(), static_cast<Index>(lags.size()) };
}

// An offset f takes (2 pi f s)^2 off the match of symbols whose times have the standard
// deviation s. Midway between two steps, that is to be 15 %.
int step_bins(const Carrier& carrier, const std::vector<DmrsOccasion>& occasions)
{
    double variance = 1; // In symbols, squared. A single symbol also has a length
    for (const DmrsOccasion& occasion : occasions) {
        for (const DmrsPatch& patch : occasion.patches) {
            const Eigen::ArrayXd times =
                Eigen::ArrayXi::Map(patch.symbols.data(),
                                    static_cast<Index>(patch.symbols.size()))
                    .cast<double>();
            variance = std::max(variance, (times - times.mean()).square().mean());
        }
    }
    const double step_hz =
        std::sqrt(0.15 / variance) / (pi * carrier.symbol_duration_s());
    return static_cast<int>(std::lround(step_hz / bin_hz));
}

// Adds the FFT window of a symbol that starts `prefix` lags before its body does. The
// PRB's lowest subcarrier is taken to be `skirt` spacings above zero.
void add_window(const Vector& elements,
                int first_lag,
                double prefix,
                double lowest,
                std::vector<gr_complex>& waveform)
{
    for (int n = 0; n < lags_per_symbol; ++n) {
        const double turns = (n - prefix) / lags_per_symbol; // Per subcarrier
        const Complex step = phasor(turns);
        Complex sum = 0;
        for (const Complex value : elements.reverse()) {
            sum = sum * step + value;
        }
        const double mixer = (lowest - skirt) * (first_lag + n) / lags_per_symbol;
        waveform[first_lag + n] = gr_complex(sum * phasor(lowest * turns - mixer));
    }
}

} // namespace

DmrsCorrelator::DmrsCorrelator(const OfdmTiming& timing,
                               const std::vector<DmrsOccasion>& occasions)
    : d_timing(&timing),
      d_window_length(static_cast<int>(
          timing.start(window_subframes * timing.carrier().slots_per_subframe()))),
      d_frame_lags(10 * timing.carrier().scs_khz * lags_per_symbol),
      d_bins_per_subcarrier(window_subframes * timing.carrier().scs_khz),
      d_step_bins(step_bins(timing.carrier(), occasions)),
      d_window_fft(d_window_length, LongFft::Direction::forward),
      d_band_fft(d_bins_per_subcarrier * lags_per_symbol, LongFft::Direction::forward),
      d_band_ifft(d_bins_per_subcarrier * lags_per_symbol, LongFft::Direction::backward)
{
    for (const DmrsOccasion& occasion : occasions) {
        d_templates.push_back(make_template(occasion));
    }
    for (int k = 0; k < subcarriers_per_prb; ++k) {
        std::vector<gr_complex> waveform(d_band_fft.data().size());
        add_window(Vector::Unit(subcarriers_per_prb, k), 0, 0, skirt, waveform);
        d_subcarriers.push_back(band_of(0, waveform));
    }
}

Band DmrsCorrelator::band_of(int first_subcarrier,
                             const std::vector<gr_complex>& waveform)
{
    std::copy(waveform.begin(), waveform.end(), d_band_fft.data().begin());
    d_band_fft.execute();
    const double edge = frequency_of(d_timing->carrier(), first_subcarrier) - skirt;
    Band band{ static_cast<int>(std::lround(edge * d_bins_per_subcarrier)), {} };
    const int width = (subcarriers_per_prb - 1 + 2 * skirt) * d_bins_per_subcarrier;
    for (int bin = 0; bin < width; ++bin) {
        band.spectrum.push_back(std::conj(d_band_fft.data()[bin]) /
                                static_cast<float>(waveform.size()));
    }
    return band;
}

// Each window opens in the middle of its prefix.
DmrsCorrelator::Template DmrsCorrelator::make_template(const DmrsOccasion& occasion)
{
    const int slot = occasion.slot;
    const double lags_per_sample = 1.0 * lags_per_symbol / d_timing->fft_size();
    const auto lags_before = [&](int symbol) {
        return static_cast<double>(d_timing->start(slot, symbol)) * lags_per_sample;
    };
    Template known{ &occasion, static_cast<int>(std::lround(lags_before(0))), {}, {} };
    for (const DmrsPatch& patch : occasion.patches) {
        std::vector<double> bodies;
        std::vector<int>& windows = known.windows.emplace_back();
        for (const int symbol : patch.symbols) {
            const double prefix = d_timing->prefix_length(slot, symbol) * lags_per_sample;
            bodies.push_back(lags_before(symbol) - known.slot_start + prefix);
            windows.push_back(static_cast<int>(std::lround(bodies.back() - prefix / 2)));
        }
        for (const auto& sequence : patch.basis.colwise()) {
            std::vector<gr_complex> waveform(d_band_fft.data().size());
            for (std::size_t l = 0; l < windows.size(); ++l) {
                add_window(
                    Complex(d_timing->phase_compensation(slot, patch.symbols[l])) *
                        sequence.segment(l * subcarriers_per_prb, subcarriers_per_prb),
                    windows[l],
                    bodies[l] - windows[l],
                    frequency_of(d_timing->carrier(), patch.first_subcarrier),
                    waveform);
            }
            known.bands.push_back(band_of(patch.first_subcarrier, waveform));
        }
    }
    return known;
}

void DmrsCorrelator::load(const SampleStore& store, std::int64_t window)
{
    d_window = window;
    store.cut(window, d_window_length, 0, d_samples);
    d_spectra = unit_spectra(d_samples, d_window_fft);
    d_energies.clear();
    if (std::exchange(d_has_peaked, false)) {
        clear();
    }
    for (auto& [step, row] : d_map) {
        row.has_window = false;
        for (float& evidence : row.evidence) {
            evidence = evidence < 0.1F ? 0 : ageing * evidence;
        }
    }
}

// The energy on a patch's subcarriers, in the window that opens at each lag. It hardly
// changes within an eighth of a subcarrier.
const DmrsCorrelator::Lags& DmrsCorrelator::energy_of(const DmrsPatch& patch, int shift)
{
    const int step = d_bins_per_subcarrier / 8;
    shift = step * static_cast<int>(std::lround(1.0 * shift / step));
    if (std::exchange(d_energy_shift, shift) != shift) {
        d_energies.clear();
    }
    Lags& energy = d_energies[{ patch.first_subcarrier, patch.subcarriers }];
    if (energy.empty()) {
        energy.resize(d_band_ifft.data().size());
        for (int k = 0; k < subcarriers_per_prb; ++k) {
            if (patch.has(k)) {
                d_subcarriers[k].add_power(d_spectra,
                                           shift + patch.first_subcarrier *
                                                       d_bins_per_subcarrier,
                                           d_band_ifft,
                                           energy);
            }
        }
        const float mean = std::accumulate(energy.begin(), energy.end(), 0.0F) /
                           static_cast<float>(energy.size());
        for (float& own : energy) {
            own += least_energy * mean;
        }
    }
    return energy;
}

void DmrsCorrelator::measure(const Template& known, int shift)
{
    for (Lags* sums : { &d_best, &d_all, &d_total, &d_squares }) {
        sums->assign(d_frame_lags, 0);
    }
    auto band = known.bands.begin();
    for (std::size_t i = 0; i < known.windows.size(); ++i) {
        const DmrsPatch& patch = known.occasion->patches[i];
        d_patch_best.assign(d_frame_lags, 0);
        for (Index sequence = 0; sequence < patch.basis.cols(); ++sequence) {
            d_power.assign(d_frame_lags, 0);
            (band++)->add_power(d_spectra, shift, d_band_ifft, d_power);
            as_array(d_all) += as_array(d_power);
            as_array(d_patch_best) = as_array(d_patch_best).max(as_array(d_power));
        }
        as_array(d_best) += as_array(d_patch_best);
        const Lags& energy = energy_of(patch, shift);
        for (const int window : known.windows[i]) {
            const auto own = Eigen::ArrayXf::Map(&energy[window], d_frame_lags);
            as_array(d_total) += own;
            as_array(d_squares) += own.square();
        }
    }
}

void DmrsCorrelator::add_evidence(const Template& known, int shift, Lags& row)
{
    measure(known, shift);
    const DmrsOccasion& occasion = *known.occasion;
    const auto n_symbols = static_cast<float>(occasion.n_symbols());
    d_power.assign(d_frame_lags, 0); // Now the evidence
    for (const auto& test : tests_of(occasion, static_cast<int>(d_spectra.size()))) {
        const Lags& matched =
            test.senders() == OccasionTest::Senders::one ? d_best : d_all;
        auto least = static_cast<float>(straddle * test.least_share_in_search());
        while (least < best_share && test.evidence(least + 0.01) == 0) {
            least += 0.01F;
        }
        for (int lag = 0; lag < d_frame_lags; ++lag) {
            if (const float total = d_total[lag]; matched[lag] > least * total) {
                const double evidence = test.evidence(
                    std::min(matched[lag] / total, best_share),
                    std::min(total * total / (n_symbols * d_squares[lag]), 1.0F));
                d_power[lag] = std::max(d_power[lag], static_cast<float>(evidence));
            }
        }
    }
    const std::int64_t frame = d_timing->start(d_timing->carrier().slots_per_frame());
    const std::int64_t window =
        std::llround(static_cast<double>(d_window % frame * d_frame_lags) /
                     static_cast<double>(frame));
    const Index first = (window - known.slot_start + 2 * d_frame_lags) % d_frame_lags;
    as_array(row).tail(d_frame_lags - first) +=
        as_array(d_power).head(d_frame_lags - first);
    as_array(row).head(first) += as_array(d_power).tail(first);
}

std::vector<DmrsCorrelator::Peak>
DmrsCorrelator::search(double lowest_hz, double highest_hz, double level)
{
    const double step_hz = d_step_bins * bin_hz;
    std::vector<int> steps;
    for (auto step = static_cast<int>(std::lround(lowest_hz / step_hz));
         step <= std::lround(highest_hz / step_hz) && !d_spectra.empty();
         ++step) {
        Row& row = d_map[step];
        if (!std::exchange(row.has_window, true)) {
            row.evidence.resize(d_frame_lags);
            for (const Template& known : d_templates) {
                add_evidence(known, step * d_step_bins, row.evidence);
            }
            steps.push_back(step);
        }
    }
    auto peaks = peaks_of(steps, level);
    d_has_peaked |= !peaks.empty();
    return peaks;
}

// Points of at least a third of the greatest height, without the flanks of a higher one.
// A peak is a cyclic shift wide, and a short occasion draws it out in frequency.
std::vector<DmrsCorrelator::Peak> DmrsCorrelator::peaks_of(const std::vector<int>& steps,
                                                           double level) const
{
    float top = 0;
    for (const int step : steps) {
        const Lags& row = d_map.at(step).evidence;
        top = std::max(top, *std::max_element(row.begin(), row.end()));
    }
    if (top < level) {
        return {};
    }
    std::vector<std::tuple<float, int, int>> points;
    for (const int step : steps) {
        const Lags& row = d_map.at(step).evidence;
        for (int lag = 0; lag < d_frame_lags; ++lag) {
            if (row[lag] > top / 3) {
                points.emplace_back(row[lag], step, lag);
            }
        }
    }
    std::sort(points.begin(), points.end(), std::greater<>());
    std::set<std::pair<int, int>> higher;
    std::vector<Peak> peaks;
    for (const auto& [evidence, step, lag] : points) {
        bool is_flank = false;
        for (int near = 0; near < 9; ++near) {
            const int other = (lag + near % 3 - 1 + d_frame_lags) % d_frame_lags;
            is_flank |= higher.count({ step + near / 3 - 1, other }) > 0;
        }
        higher.emplace(step, lag);
        if (!is_flank && peaks.size() < most_peaks) {
            peaks.push_back(
                { evidence, frame_s * lag / d_frame_lags, step * d_step_bins * bin_hz });
        }
    }
    return peaks;
}

} // namespace gr::pucch
