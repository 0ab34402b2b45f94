// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Known elements, and what the searches and meters of the beacon and of DMRS do with
// them.

#include "kernels/long_fft.h"
#include "kernels/matrix.h"
#include "link/beacon.h"
#include <gnuradio/pucch/ofdm.h>

namespace gr::pucch {

//! Known elements that see one channel.
struct Pilot {
    int first_subcarrier;
    std::vector<int> symbols;
    Matrix values; //!< A column for each of those symbols
};

//! The two thirds of a beacon that do not depend on the frame number.
Pilot known_part(const Carrier& carrier, const Beacon& beacon);

//! One pilot for each PRB, over which the channel is near enough flat.
std::vector<Pilot> split_by_prb(const Pilot& pilot);

//! How far a subcarrier lies above the carrier's centre, in spacings.
double frequency_of(const Carrier& carrier, int subcarrier);

/*!
 * How the demodulated elements x of one PRB change with a delay, per second (column 0),
 * and with a frequency offset, per hertz (column 1). The second includes the leakage
 * between subcarriers, so that even a single symbol shows an offset.
 */
Matrix
derivatives_of(const OfdmDemodulator& ofdm, const std::vector<int>& symbols, MatrixIn x);

//! For each of 24 delays, in half cyclic shifts, what it does to a PRB's subcarriers.
const Matrix& delay_patterns();

//! A template's conjugated spectrum, over the few bins of a long transform that hold it.
struct Band {
    int first_bin;
    std::vector<gr_complex> spectrum;

    //! Adds the squared correlation at each lag with the signals that have these
    //! transforms, less a frequency offset of `shift` bins.
    void add_power(const std::vector<std::vector<gr_complex>>& spectra,
                   int shift,
                   LongFft& ifft,
                   std::vector<float>& power) const;
};

//! Each antenna's transform, scaled together to unit energy so that powers fit a float at
//! any input level. What is not finite counts as zero, and silence gives no transforms.
std::vector<std::vector<gr_complex>>
unit_spectra(const std::vector<std::vector<gr_complex>>& antennas, LongFft& fft);

} // namespace gr::pucch
