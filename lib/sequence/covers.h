// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

namespace gr::pucch {

//! Weight `m` of row `index` of the DFT matrix of size `length`.
std::complex<double> dft_cover(int length, int index, int m);

//! Weight `m` of the Walsh code ++++, +-+-, ++-- or +--+.
double walsh_cover(int index, int m);

//! TS 38.211 Table 6.3.2.4.1-2 and TS 36.211 Table 5.4.2A-1: Walsh at length 4, else DFT.
std::complex<double> time_cover(int length, int index, int m);

} // namespace gr::pucch
