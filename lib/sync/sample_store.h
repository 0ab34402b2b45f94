// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

#include <cstdint>
#include <vector>

namespace gr::pucch {

using Antennas = std::vector<std::vector<gr_complex>>;

//! The latest unbroken run of samples from each antenna, by their index in time.
class SampleStore
{
public:
    SampleStore(int n_rx, bool removes_dc);

    std::int64_t begin() const { return d_begin; }
    std::int64_t end() const { return d_end; }

    //! Empties the store. The next sample has this index.
    void restart(std::int64_t index);
    void push(const std::vector<const gr_complex*>& antennas, int count);
    void forget_before(std::int64_t index);

    //! Samples less their DC offset, turned back by `turns_per_sample`; zeros where there
    //! are none.
    void cut(std::int64_t first, int count, double turns_per_sample, Antennas& out) const;
    //! The same for one antenna.
    void cut(std::int64_t first,
             int count,
             double turns_per_sample,
             std::size_t antenna,
             gr_complex* out) const;

private:
    void measure_dc();

    Antennas d_samples;       // They only grow: insert() would copy sample by sample
    std::int64_t d_first = 0; // Of the vectors, which are trimmed only now and then
    std::int64_t d_begin = 0;
    std::int64_t d_end = 0;
    bool d_removes_dc;
    std::vector<std::complex<double>> d_dc;
    std::int64_t d_dc_end = 0;
    double d_dc_blocks = 0;
};

} // namespace gr::pucch
