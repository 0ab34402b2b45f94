// SPDX-License-Identifier: GPL-3.0-or-later
// A source that costs what a radio's driver does: one pass over the samples. The stock
// vector source copies them one by one, which at 122.88 MS/s takes a sixth of a core.
#include "flowgraphs.h"

namespace gr::pucch {
namespace {

class LoopSource : public gr::sync_block
{
public:
    explicit LoopSource(std::vector<gr_complex> samples)
        : gr::sync_block("loop_source",
                         io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          d_samples(std::move(samples))
    {
    }

    int work(int noutput_items,
             gr_vector_const_void_star& /*input_items*/,
             gr_vector_void_star& output_items) override
    {
        const std::size_t first = nitems_written(0) % d_samples.size();
        const std::size_t count =
            std::min<std::size_t>(noutput_items, d_samples.size() - first);
        std::copy_n(&d_samples[first], count, static_cast<gr_complex*>(output_items[0]));
        return static_cast<int>(count);
    }

private:
    std::vector<gr_complex> d_samples;
};

} // namespace

block_sptr loop_source(std::vector<gr_complex> samples)
{
    return gnuradio::make_block_sptr<LoopSource>(std::move(samples));
}

} // namespace gr::pucch
