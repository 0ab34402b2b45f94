// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/impairments.h>

namespace gr::pucch {

//! Calls `visit(key, field)` for each field of Impairments.
template <class I, class Visit>
void each_impairment_key(I& impairments, const Visit& visit)
{
    visit("antenna_gain_db", impairments.antenna_gain_db);
    visit("extra_noise_db", impairments.extra_noise_db);
    visit("interferer_db", impairments.interferer_db);
    visit("tone_db", impairments.tone_db);
    visit("tone_hz", impairments.tone_hz);
    visit("impulse_db", impairments.impulse_db);
    visit("impulse_symbol", impairments.impulse_symbol);
    visit("other_cell_db", impairments.other_cell_db);
    visit("other_cell_id", impairments.other_cell_id);
    visit("image_db", impairments.image_db);
    visit("phase_noise_hz", impairments.phase_noise_hz);
}

} // namespace gr::pucch
