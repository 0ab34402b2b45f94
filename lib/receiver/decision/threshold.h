// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receiver/search/decoder.h"

namespace gr::pucch {

/*!
 * The natural logarithm of the p-value below which the best hypothesis counts as
 * detected.
 *
 * With M hypotheses and a level p, noise is reported with probability M p k, where k is
 * the chance that a hypothesis which passes the level is also the one that the search
 * picks. Taking k as 1 is the union bound, which is safe and is used where a CRC stands
 * guard too. Elsewhere hypotheses share their DMRS and pass together, so k is measured:
 * the search runs on seeded noise that is drawn to pass the level. That takes a few
 * hundred draws at any `false_alarm`. Results are kept for all resources of the same
 * shape.
 */
double log_detection_level(const Decoder& decoder, int n_rx);

} // namespace gr::pucch
