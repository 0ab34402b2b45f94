// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync/pilot.h"

namespace gr::pucch {

/*!
 * Looks for the beacon at every timing and frequency offset in one frame of samples.
 *
 * It repeats each frame, so the correlation is circular, and one long transform serves
 * all offsets: a frequency offset moves its bins, and the beacon needs only a short
 * inverse transform of its own band. Antennas add up in power.
 */
class BeaconSearch
{
public:
    BeaconSearch(const OfdmTiming& timing, int slot, const Pilot& pilot);

    int frame_length() const { return d_frame_length; }

    struct Peak {
        double frame_start; //!< In samples after the window's first
        double cfo_hz;
    };
    //! Each antenna has frame_length() samples. Nothing is found unless one timing stands
    //! out. A short beacon may give that timing several frequencies.
    std::vector<Peak> search(const std::vector<std::vector<gr_complex>>& antennas);

private:
    std::vector<Peak> peaks_among(const std::vector<std::pair<float, int>>& tops,
                                  int lag,
                                  double least) const;
    Band band_of(const OfdmTiming& timing, int slot, const Pilot& pilot) const;

    int d_frame_length;
    int d_lags;
    int d_lags_per_symbol;
    int d_step_bins;
    LongFft d_frame_fft;
    LongFft d_band_ifft;
    Band d_band;
};

} // namespace gr::pucch
