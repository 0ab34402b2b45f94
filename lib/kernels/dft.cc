// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/dft.h"
#include "kernels/planner.h"
#include "kernels/scratch.h"
#include "kernels/simd.h"
#include <gnuradio/pucch/carrier.h>

#include <fftw3.h>

#include <array>
#include <atomic>

namespace gr::pucch {
namespace {

fftwf_complex* for_fftw(gr_complex* x) { return reinterpret_cast<fftwf_complex*>(x); }

// Plans are estimated and not measured, so that every process rounds alike.
fftwf_plan make_plan(int size, int sign, int batch)
{
    ScratchPool pool;
    Scratch scratch = pool.start();
    auto* in = for_fftw(scratch.take<gr_complex>(size * batch).data);
    auto* out = for_fftw(scratch.take<gr_complex>(size * batch).data);
    return fftwf_plan_many_dft(1,
                               &size,
                               batch,
                               in,
                               nullptr,
                               batch,
                               1,
                               out,
                               nullptr,
                               batch,
                               1,
                               sign,
                               FFTW_ESTIMATE);
}

template <int sign, int batch>
void transform(int n_prb, gr_complex* in, gr_complex* out)
{
    static std::array<std::atomic<fftwf_plan>, max_dft_prb + 1> plans{};
    std::atomic<fftwf_plan>& plan = plans.at(n_prb);
    if (plan == nullptr) {
        const auto lock = lock_planner();
        if (plan == nullptr) {
            plan = make_plan(subcarriers_per_prb * n_prb, sign, batch);
        }
    }
    fftwf_execute_dft(plan, for_fftw(in), for_fftw(out));
}

} // namespace

void forward_dft(int n_prb, gr_complex* in, gr_complex* out)
{
    transform<FFTW_FORWARD, 1>(n_prb, in, out);
}
void inverse_dft(int n_prb, gr_complex* in, gr_complex* out)
{
    transform<FFTW_BACKWARD, 1>(n_prb, in, out);
}

void inverse_dft_of_quads(int n_prb, gr_complex* in, gr_complex* out)
{
    transform<FFTW_BACKWARD, quad_size>(n_prb, in, out);
}

} // namespace gr::pucch
