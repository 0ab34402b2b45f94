// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The DFTs of transform precoding, unscaled. Both buffers come from a Scratch, or are
// aligned as if they did, and do not overlap.

#include <gnuradio/gr_complex.h>

namespace gr::pucch {

constexpr int max_dft_prb = 20; // Two interlaces

void forward_dft(int n_prb, gr_complex* in, gr_complex* out);
void inverse_dft(int n_prb, gr_complex* in, gr_complex* out);
//! Four at once: one for each place in a quad.
void inverse_dft_of_quads(int n_prb, gr_complex* in, gr_complex* out);

} // namespace gr::pucch
