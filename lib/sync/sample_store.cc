// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/sample_store.h"
#include "sequence/phase.h"

#include <volk/volk.h>
#include <volk/volk_version.h>

#include <algorithm>
#include <numeric>

namespace gr::pucch {
namespace {

// The mean is taken over this many blocks: slow enough to leave a subcarrier at DC alone.
constexpr int dc_block = 1024;
constexpr double dc_memory_blocks = 1024;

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
    if (to > from) {
        const gr_complex* in = &d_samples[antenna][from - d_first];
        const gr_complex dc(d_dc[antenna]);
        gr_complex* own = out + (from - first);
        dc == 0.0F ? std::copy_n(in, to - from, own)
                   : std::transform(in, in + (to - from), own, [dc](gr_complex x) {
                         return x - dc;
                     });
    }
    if (turns_per_sample != 0) {
        gr_complex phase = 1;
        const gr_complex step(phasor(-turns_per_sample));
        // VOLK 3.1 deprecates passing a complex number by value. VOLK_VERSION itself is
        // octal in some releases and decimal in others.
#if VOLK_VERSION_MAJOR * 100 + VOLK_VERSION_MINOR >= 301
        volk_32fc_s32fc_x2_rotator2_32fc(out, out, &step, &phase, count);
#else
        volk_32fc_s32fc_x2_rotator_32fc(out, out, step, &phase, count);
#endif
    }
}

} // namespace gr::pucch
