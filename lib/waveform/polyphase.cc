// SPDX-License-Identifier: GPL-3.0-or-later
#include "waveform/polyphase.h"
#include "config/require.h"
#include "waveform/sinc.h"

namespace gr::pucch {
namespace {

constexpr int most_phases = 4096;
constexpr double least_guard = 1.08; // The lower rate, over the carrier's width

std::pair<int, int> nearest_ratio(double ratio)
{
    std::pair best(1, 1);
    double least = HUGE_VAL;
    for (int up = 1; up <= most_phases && least > 1e-12; ++up) {
        const int down = std::max(static_cast<int>(std::lround(up / ratio)), 1);
        if (const double error = std::abs(up / ratio / down - 1); error < least) {
            least = error;
            best = { up, down };
        }
    }
    return best;
}

} // namespace

Polyphase::Polyphase(const Carrier& carrier, double rate_in, double rate_out)
{
    validate(carrier);
    const double width_hz = carrier.n_subcarriers() * carrier.scs_hz();
    const double slower = std::min(rate_in, rate_out);
    if (!(slower >= least_guard * width_hz)) {
        refuse("sample rate",
               slower,
               fmt::format("at least {:.0f}, to hold the carrier's {} PRBs",
                           least_guard * width_hz,
                           carrier.n_prb));
    }
    require_range("ratio of the sample rates", rate_out / rate_in, 1e-3, 1e3);
    std::tie(d_up, d_down) = nearest_ratio(rate_out / rate_in);

    // The sinc's window falls within 14 % of the rate; it is stretched to the guard band.
    const double half_width =
        std::max(0.14 * sinc_half_width / (1 - width_hz / slower), 4.0);
    const double scale = slower / rate_in;
    const int reach = static_cast<int>(std::ceil(half_width / scale));
    d_length = 2 * reach;
    for (int phase = 0; phase < d_up; ++phase) {
        for (int n = 1 - reach; n <= reach; ++n) {
            const double time = scale * (n - 1.0 * phase / d_up);
            d_taps.push_back(static_cast<float>(scale * windowed_sinc(time, half_width)));
        }
    }
    d_input.resize(reach - 1);
}

void Polyphase::push(const gr_complex* in, int count)
{
    const std::size_t used = std::min(d_first, d_input.size());
    d_input.erase(d_input.begin(), d_input.begin() + static_cast<std::ptrdiff_t>(used));
    d_first -= used;
    d_input.insert(d_input.end(), in, in + count);
}

void Polyphase::finish() { d_input.resize(d_input.size() + d_length / 2); }

int Polyphase::pull(gr_complex* out, int room)
{
    int count = 0;
    for (; count < room && d_first + d_length <= d_input.size(); ++count) {
        out[count] = filtered(&d_input[d_first], &d_taps[d_phase * d_length], d_length);
        d_phase += d_down;
        d_first += d_phase / d_up;
        d_phase %= d_up;
    }
    return count;
}

} // namespace gr::pucch
