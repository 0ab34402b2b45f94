// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/multipath.h"
#include "config/require.h"
#include "waveform/sinc.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr int n_sinusoids = 32;
// The fastest sinusoid turns this far between knots; interpolation then errs by -66 dB.
constexpr double turns_per_knot = 0.01;
constexpr double longest_knot = 4096;

} // namespace

Multipath::Multipath(const Channel& channel,
                     double sample_rate,
                     Random random,
                     int least_latency)
    : d_sample_rate(sample_rate),
      d_doppler_hz(channel.doppler_hz),
      d_cfo_turns(channel.cfo_hz / sample_rate),
      d_noise_amplitude(std::sqrt(channel.noise_power())),
      d_random(random),
      d_latency(least_latency)
{
    validate(channel);
    require_range("sample_rate", sample_rate, 1e3, 4e9);
    const std::vector<Channel::Tap> taps = channel.taps();
    const auto delay_of = [&](const Channel::Tap& tap) {
        return (tap.delay_s + channel.timing_offset_s) * sample_rate;
    };
    double last = 0;
    for (const auto& tap : taps) {
        const int reach = delay_of(tap) == 0 ? 0 : sinc_half_width;
        d_latency =
            std::max(d_latency, static_cast<int>(std::ceil(reach - delay_of(tap))));
        last = std::max(last, delay_of(tap) + reach);
    }
    for (const auto& tap : taps) {
        Path& path = d_paths.emplace_back();
        for (int n = -d_latency; n <= last; ++n) {
            path.pulse.push_back(static_cast<float>(std::sqrt(tap.power) *
                                                    windowed_sinc(n - delay_of(tap))));
        }
        path.sinusoids.resize(channel.fades() ? n_sinusoids : 0);
    }
    restart(d_random);
}

// One angle in each slice of the half circle, so that even one run has a Jakes spectrum.
void Multipath::restart(Random& random)
{
    for (Path& path : d_paths) {
        double slice = 0;
        for (Sinusoid& sinusoid : path.sinusoids) {
            sinusoid = { std::cos(pi * (slice++ + random.uniform()) / n_sinusoids),
                         random.uniform() };
        }
    }
    d_carrier = phasor(-d_cfo_turns * d_latency);
    d_knot_length = d_since_knot = 0;
    d_to = response();
    d_input.assign(d_to.size(), 0);
}

std::vector<gr_complex> Multipath::response() const
{
    std::vector<gr_complex> sum(d_paths.front().pulse.size());
    for (const Path& path : d_paths) {
        std::complex<double> gain = path.sinusoids.empty() ? 1 : 0;
        for (const Sinusoid& sinusoid : path.sinusoids) {
            gain += phasor(sinusoid.turns) / std::sqrt(n_sinusoids);
        }
        for (std::size_t n = 0; n < sum.size(); ++n) {
            sum[n] += gr_complex(gain) * path.pulse[n];
        }
    }
    return sum;
}

void Multipath::next_knot()
{
    const double turns_per_sample = d_doppler_hz / d_sample_rate;
    d_knot_length = static_cast<int>(
        std::clamp(turns_per_knot / turns_per_sample, 1.0, longest_knot));
    d_since_knot = 0;
    for (Path& path : d_paths) {
        for (Sinusoid& sinusoid : path.sinusoids) {
            sinusoid.turns = std::remainder(
                sinusoid.turns + sinusoid.cosine * turns_per_sample * d_knot_length, 1.0);
        }
    }
    d_from = std::exchange(d_to, response());
    d_carrier /= std::abs(d_carrier);
}

// Within one knot interval. `in` has its history before it.
void Multipath::filter(const gr_complex* in, int count, gr_complex* out)
{
    std::vector<gr_complex> change(count);
    std::fill_n(out, count, 0);
    for (std::size_t n = 0; n < d_from.size(); ++n, --in) {
        const gr_complex from = d_from[n];
        const gr_complex step = (d_to[n] - from) / static_cast<float>(d_knot_length);
        for (int i = 0; i < count; ++i) {
            out[i] += from * in[i];
            change[i] += step * in[i];
        }
    }
    const auto turn = phasor(d_cfo_turns);
    for (int i = 0; i < count; ++i, d_carrier *= turn) {
        const gr_complex faded = out[i] + static_cast<float>(d_since_knot++) * change[i];
        out[i] = gr_complex(
            d_carrier * std::complex<double>(faded) +
            (d_noise_amplitude > 0 ? d_noise_amplitude * d_random.gaussian() : 0));
    }
}

void Multipath::process(const gr_complex* in, int count, gr_complex* out)
{
    const auto history = static_cast<std::ptrdiff_t>(d_input.size());
    d_input.insert(d_input.end(), in, in + count);
    for (int done = 0; done < count;) {
        if (d_since_knot == d_knot_length) {
            next_knot();
        }
        const int part = std::min(count - done, d_knot_length - d_since_knot);
        filter(d_input.data() + history + done, part, out + done);
        done += part;
    }
    d_input.erase(d_input.begin(), d_input.end() - history);
}

} // namespace gr::pucch
