// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/hypothesis.h"

namespace gr::pucch {

/*!
 * The search for codes too large to score whole.
 *
 * Each block is decoded to a short list from soft bits, and the likelihood chooses among
 * the candidates that pass their CRC. While a block is in doubt, what has been learnt of
 * the data joins the DMRS for a better channel estimate, and decoding runs again.
 */
Hypothesis list_search(const Receptions& receptions,
                       const Coding& coding,
                       int n_uci_bits,
                       double design_snr,
                       int list_size);

} // namespace gr::pucch
