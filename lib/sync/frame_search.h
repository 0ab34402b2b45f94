// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/long_fft.h"
#include "sync/reference.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

/*!
 * Looks for a reference at every timing and frequency offset in one frame of samples.
 *
 * The reference repeats each frame, so the correlation is circular, and one long
 * transform serves all offsets: a frequency offset moves its bins, and each pilot needs
 * only a short inverse transform of its own band. Pilots and antennas add up in power.
 */
class FrameSearch
{
public:
    FrameSearch(const OfdmTiming& timing, const Reference& reference);

    int frame_length() const { return d_frame_length; }

    struct Peak {
        double frame_start; //!< In samples after the window's first
        double cfo_hz;
    };
    /*!
     * Each antenna has frame_length() samples. Nothing is found unless one timing stands
     * out. Spaced DMRS symbols give that timing several frequencies of nearly the same
     * height.
     */
    std::vector<Peak> search(const std::vector<std::vector<gr_complex>>& antennas,
                             double max_cfo_hz);

private:
    struct Band {
        int first_bin;
        std::vector<gr_complex> spectrum; // Conjugated
    };

    std::vector<Peak> peaks_among(const std::vector<std::pair<float, int>>& tops,
                                  int lag,
                                  double least) const;
    Band band_of(const OfdmTiming& timing, const Pilot& pilot, LongFft& fft) const;
    void
    add_correlation(const Band& band, const std::vector<gr_complex>& bins, int shift);

    int d_frame_length;
    int d_band_bins;
    int d_lags;
    int d_lags_per_symbol;
    int d_step_bins;
    LongFft d_frame_fft;
    LongFft d_band_ifft;
    std::vector<Band> d_bands;
    std::vector<float> d_power; // By lag, at one frequency
};

} // namespace gr::pucch
