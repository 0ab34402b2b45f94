// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The p-values of a group's members. Each has one line for each hop and antenna, so in
// white noise its share of the energy is a beta variable.

#include "receiver/search/code_search.h"

namespace gr::pucch {

/*!
 * Writes the logarithm of each choice's p-value, with room for whole vectors.
 *
 * \param belief in units of the cells' noise
 * \param is_coloured the patches have been whitened by their own residuals
 */
void test_codes(Span<const CodeChoice> choices,
                Span<const PatchEvidence> evidence,
                int n_rx,
                const NoiseBelief& belief,
                bool is_coloured,
                float* log_p,
                Scratch scratch);

} // namespace gr::pucch
