// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_usrp/path.h"
#include "virtual_usrp/streamer.h"
#include "waveform/sinc.h"

namespace gr::pucch::virtual_usrp {
namespace {

constexpr int n_taps = 2 * sinc_half_width;
constexpr int n_phases = 1024;
constexpr int passband_reach = Path::reach - n_taps;
// Samples are worked on in runs, over which a delay or a noisy phase counts as fixed.
constexpr std::size_t run = 32;
// Drawing noise takes longer than the radio runs, so two random stretches of this much
// are added instead.
constexpr std::size_t noise_length = 1 << 16;
constexpr std::size_t noise_run = 512;

// A row of taps for each fraction of a sample.
const std::vector<float>& interpolator()
{
    static const std::vector<float> table = [] {
        std::vector<float> taps;
        for (int phase = 0; phase < n_phases; ++phase) {
            for (int n = 1 - sinc_half_width; n <= sinc_half_width; ++n) {
                taps.push_back(
                    static_cast<float>(windowed_sinc(n - 1.0 * phase / n_phases)));
            }
        }
        return taps;
    }();
    return table;
}

// Calls visit(n, start e^(j 2 pi n step)) for each n below `count`.
template <class Visit>
void each_turn(std::size_t count,
               std::complex<double> start,
               double step,
               const Visit& visit)
{
    std::array<std::complex<float>, run> within{};
    std::complex<double> turn = 1;
    const auto each = phasor(step);
    for (auto& own : within) {
        own = std::exchange(turn, turn * each);
    }
    for (std::size_t first = 0; first < count; first += run, start *= turn) {
        const std::complex<float> base(start);
        for (std::size_t n = 0, end = std::min(run, count - first); n < end; ++n) {
            visit(first + n, base * within[n]);
        }
    }
}

} // namespace

Path::Path(const Radio& radio)
    : d_radio(radio),
      d_air(*radio.air),
      d_random{ radio.impairments.seed },
      d_noise(noise_length + noise_run)
{
    for (auto& sample : d_noise) {
        sample = std::complex<float>(sqrt_half * d_random.gaussian());
    }
}

void Path::propagate(const Chain& chain,
                     double air_time,
                     double elapsed_s,
                     std::int64_t count)
{
    const double tx_rate = d_air.tx_rate;
    const double start = air_time * tx_rate;
    const double step = tx_rate / chain.rate / (1 + 1e-6 * d_radio.impairments.clock_ppm);
    const auto first = static_cast<std::int64_t>(std::floor(start)) - reach;
    d_sent.assign(static_cast<std::size_t>(step * static_cast<double>(count)) + 2 * reach,
                  0);
    const std::int64_t written = d_air.written;
    const auto end = std::min(first + static_cast<std::int64_t>(d_sent.size()), written);
    for (auto i = std::max({ first, d_air.first.load(), written - Air::ring_size });
         i < end;
         ++i) {
        d_sent[i - first] = d_air.sample(i);
    }
    keep_passband(chain);
    d_signal.resize(count);
    d_elapsed_s = elapsed_s;
    interpolate(start - static_cast<double>(first), step);

    // A Wiener phase, whose spectral line has this width.
    if (const double width_hz = d_radio.impairments.phase_noise_hz; width_hz > 0) {
        const double deviation = std::sqrt(width_hz * run / (pi * chain.rate));
        for (std::size_t n = 0; n < d_signal.size(); n += run) {
            d_phase_noise += deviation * d_random.gaussian().real();
            const std::complex<float> turn(phasor(d_phase_noise));
            for (std::size_t i = n; i < std::min(n + run, d_signal.size()); ++i) {
                d_signal[i] *= turn;
            }
        }
    }
}

// What lies in both ends' passbands, and within the receiver's sample rate.
void Path::keep_passband(const Chain& chain)
{
    const double tx_rate = d_air.tx_rate;
    const double tx_hz = d_air.tx_frequency_hz + d_radio.impairments.cfo_hz;
    const double half_hz = d_radio.passband_hz() / 2;
    const auto in_rates = [&](double hz) { return std::clamp(hz / tx_rate, -0.5, 0.5); };
    const double low =
        in_rates(std::max({ d_air.tx_low_hz.load(),
                            chain.lo_hz - half_hz - tx_hz,
                            chain.frequency_hz() - chain.rate / 2 - tx_hz }));
    const double high =
        in_rates(std::min({ d_air.tx_high_hz.load(),
                            chain.lo_hz + half_hz - tx_hz,
                            chain.frequency_hz() + chain.rate / 2 - tx_hz }));
    const double width = high - low;
    if (!(width <= 0.95)) { // No carrier reaches that far out
        return;
    }
    std::vector<std::complex<float>> taps;
    for (int n = -passband_reach; n <= passband_reach && width > 0; ++n) {
        taps.emplace_back(width * windowed_sinc(width * n, width * (passband_reach + 1)) *
                          phasor(-n * (low + high) / 2));
    }
    Samples kept(d_sent.size());
    for (std::size_t tap = 0; tap < taps.size(); ++tap) {
        for (std::size_t n = 0; n + taps.size() <= kept.size(); ++n) {
            kept[n + passband_reach] += taps[tap] * d_sent[n + tap];
        }
    }
    d_sent.swap(kept);
}

void Path::interpolate(double start, double step)
{
    const std::size_t length = std::abs(step - 1) * run < 0.01 ? run : 1;
    for (std::size_t n = 0; n < d_signal.size(); n += length) {
        const std::size_t count = std::min(length, d_signal.size() - n);
        const std::int64_t fine =
            std::llround((start + step * static_cast<double>(n)) * n_phases);
        const std::complex<float>* at = &d_sent[fine / n_phases];
        const float* taps = &interpolator()[fine % n_phases * n_taps];
        if (fine % n_phases == 0) {
            std::copy_n(at, count, &d_signal[n]);
        } else if (count < run) {
            for (std::size_t i = 0; i < count; ++i) {
                d_signal[n + i] = filtered(at + i + 1 - sinc_half_width, taps, n_taps);
            }
        } else { // Tap by tap, which vectorises
            std::array<std::complex<float>, run> sums{};
            for (int tap = 0; tap < n_taps; ++tap) {
                const auto* in =
                    reinterpret_cast<const float*>(at + tap + 1 - sinc_half_width);
                auto* out = reinterpret_cast<float*>(sums.data());
                for (std::size_t i = 0; i < 2 * run; ++i) {
                    out[i] += taps[tap] * in[i];
                }
            }
            std::copy(sums.begin(), sums.end(), &d_signal[n]);
        }
    }
}

void Path::add_noise(float level, std::complex<float>* out)
{
    for (std::size_t n = 0; n < d_signal.size(); n += noise_run) {
        const std::uint64_t draw = d_random.engine()();
        const std::complex<float>* first = &d_noise[draw % noise_length];
        const std::complex<float>* second = &d_noise[(draw >> 32) % noise_length];
        const std::complex<float> turn(double{ level } * phasor(d_random.uniform()));
        for (std::size_t i = 0; i < std::min(noise_run, d_signal.size() - n); ++i) {
            out[n + i] += level * first[i] + turn * second[i];
        }
    }
}

// Each channel has its own phase and noise. The DC offset lies at the LO, and the image
// mirrors the signal about it.
void Path::receive(std::size_t channel, std::complex<float>* out)
{
    const Impairments& with = d_radio.impairments;
    const Chain& chain = d_radio.rx.at(channel);
    const double rate = chain.rate;
    const double tx_gain_db = std::max(d_air.tx_gain_db.load(), 0.0);
    const double gain =
        std::pow(10,
                 (chain.gain_db - with.loss_db.value_or(tx_gain_db + chain.gain_db) -
                  with.channel_step_db * static_cast<double>(channel)) /
                     20);
    const double offset_hz = d_air.tx_frequency_hz - chain.frequency_hz() + with.cfo_hz;
    const double drift_hz = with.drift_hz_per_s * d_elapsed_s;
    const double turns =
        (offset_hz + drift_hz / 2) * d_elapsed_s + 0.3 * static_cast<double>(channel);
    const std::size_t count = d_signal.size();
    each_turn(count,
              gain * std::pow(10, tx_gain_db / 20) * phasor(turns),
              (offset_hz + drift_hz) / rate,
              [&](std::size_t n, auto turn) { out[n] = turn * d_signal[n]; });

    const double lo_hz = -chain.shift_hz;
    if (with.image > 0 && std::abs(2 * lo_hz) < rate / 2) {
        each_turn(count,
                  with.image * phasor(2 * lo_hz * d_elapsed_s),
                  2 * lo_hz / rate,
                  [&](std::size_t n, auto turn) { out[n] += turn * std::conj(out[n]); });
    }
    if (with.dc > 0 && std::abs(lo_hz) < rate / 2) {
        each_turn(count,
                  gain * with.dc * phasor(lo_hz * d_elapsed_s),
                  lo_hz / rate,
                  [&](std::size_t n, auto turn) { out[n] += turn; });
    }
    add_noise(static_cast<float>(gain * std::sqrt(with.noise_power)), out);
    auto* parts = reinterpret_cast<float*>(out);
    std::transform(parts, parts + 2 * count, parts, quantised);
}

} // namespace gr::pucch::virtual_usrp
