// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/sample_store.h"
#include "kernels/simd.h"
#include "sequence/phase.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace gr::pucch {
namespace {

// The mean is taken over this many blocks: slow enough to leave a subcarrier at DC alone.
constexpr int dc_block = 1024;
constexpr double dc_memory_blocks = 1024;

// Takes `dc` off, and turns sample n by (start + n) times `turns`, in one pass over the
// samples. Each block's phase is stepped in double precision, so the error does not grow
// with `count`.
PUCCH_CLONES void correct(const gr_complex* in,
                          int count,
                          gr_complex dc,
                          double turns,
                          std::int64_t start,
                          gr_complex* out)
{
    constexpr int block = 64;
    std::array<gr_complex, block> ramp;
    std::complex<double> step = 1;
    const std::complex<double> by_sample = phasor(turns);
    for (gr_complex& value : ramp) {
        value = gr_complex(std::exchange(step, step * by_sample));
    }
    const Quad offset = times(dc, Quad{ 1, 0, 1, 0, 1, 0, 1, 0 });
    std::complex<double> phase = phasor(turns * static_cast<double>(start));
    for (; count >= block; count -= block, in += block, out += block, phase *= step) {
        const gr_complex turn(phase);
        for (int i = 0; i < block; i += quad_size) {
            store(out + i,
                  times(times(turn, quad_at(&ramp[i])), quad_at(in + i) - offset));
        }
    }
    for (int i = 0; i < count; ++i) {
        out[i] = gr_complex(phase) * ramp[i] * (in[i] - dc);
    }
}

} // namespace

SampleStore::SampleStore(int n_rx, bool removes_dc)
    : d_samples(n_rx), d_removes_dc(removes_dc), d_dc(n_rx)
{
}

void SampleStore::restart(std::int64_t index)
{
    d_first = d_begin = d_end = d_dc_end = index;
}

void SampleStore::push(const std::vector<const gr_complex*>& antennas, int count)
{
    for (std::size_t a = 0; a < d_samples.size(); ++a) {
        d_samples[a].resize(
            std::max<std::size_t>(d_samples[a].size(), d_end - d_first + count));
        std::copy_n(antennas[a], count, d_samples[a].begin() + (d_end - d_first));
    }
    d_end += count;
    measure_dc();
}

// A mean that has all but no weight against the block's own is started afresh, so that
// one huge sample does not linger.
void SampleStore::measure_dc()
{
    for (; d_removes_dc && d_dc_end + dc_block <= end(); d_dc_end += dc_block) {
        d_dc_blocks = std::min(d_dc_blocks + 1, dc_memory_blocks);
        for (std::size_t a = 0; a < d_samples.size(); ++a) {
            const gr_complex* block = &d_samples[a][d_dc_end - d_first];
            gr_complex sum;
            gr_complex energy;
            volk_32fc_accumulator_s32fc(&sum, block, dc_block);
            volk_32fc_x2_conjugate_dot_prod_32fc(&energy, block, block, dc_block);
            const auto mean = std::complex<double>(sum) / (1.0 * dc_block);
            if (std::isfinite(energy.real())) {
                const bool is_stale = std::norm(d_dc[a]) * dc_block > 4 * energy.real();
                d_dc[a] += (mean - d_dc[a]) / (is_stale ? 1 : d_dc_blocks);
            }
        }
    }
}

void SampleStore::forget_before(std::int64_t index)
{
    d_begin = std::clamp(index, d_begin, end());
    const std::int64_t dead =
        (d_removes_dc ? std::min(d_begin, d_dc_end) : d_begin) - d_first;
    if (dead > 3 * (end() - d_begin)) {
        for (auto& samples : d_samples) {
            std::copy(samples.begin() + dead,
                      samples.begin() + (d_end - d_first),
                      samples.begin());
        }
        d_first += dead;
    }
}

void SampleStore::cut(std::int64_t first,
                      int count,
                      double turns_per_sample,
                      Antennas& out) const
{
    out.resize(d_samples.size());
    for (std::size_t a = 0; a < out.size(); ++a) {
        out[a].resize(count);
        cut(first, count, turns_per_sample, a, out[a].data());
    }
}

void SampleStore::cut(std::int64_t first,
                      int count,
                      double turns_per_sample,
                      std::size_t antenna,
                      gr_complex* out) const
{
    const std::int64_t from = std::clamp(d_begin, first, first + count);
    const std::int64_t to = std::clamp(end(), from, first + count);
    std::fill(out, out + (from - first), 0);
    std::fill(out + (to - first), out + count, 0);
    if (to == from) {
        return;
    }
    const gr_complex* in = &d_samples[antenna][from - d_first];
    const gr_complex dc(d_dc[antenna]);
    const auto length = static_cast<int>(to - from);
    if (dc == 0.0F && turns_per_sample == 0) {
        std::copy_n(in, length, out + (from - first));
    } else {
        correct(in, length, dc, -turns_per_sample, from - first, out + (from - first));
    }
}

} // namespace gr::pucch
