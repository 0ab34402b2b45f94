// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/model/rotation.h"

#include "kernels/row.h"
#include "sequence/phase.h"
#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

PUCCH_CLONES void rotate(const Carrier& carrier,
                         const Area& area,
                         const Offsets& offsets,
                         gr_complex* elements,
                         int count)
{
    const auto turn_by = [](double turns) PUCCH_LAMBDA {
        return turns == 0 ? 1 : std::polar(1.0F, static_cast<float>(2 * pi * turns));
    };
    const gr_complex one = turn_by(-offsets.timing_s * carrier.scs_hz());
    const gr_complex two = one * one;
    const gr_complex three = two * one;
    const gr_complex per_symbol =
        turn_by(offsets.frequency_hz * carrier.symbol_duration_s());
    const int width = area.n_subcarriers;
    const int size = area.size();
    Quad slope{ 1,          0,          one.real(),   one.imag(),
                two.real(), two.imag(), three.real(), three.imag() };
    for (int k = 0; k < width; k += row_size) {
        Row turn;
        for (Quad& quad : turn.quads) {
            quad = slope;
            slope = times(two * two, slope);
        }
        for (int i = k; i < size; i += width) {
            for (int at = i; at < count * size; at += size) {
                store(elements + at, times(turn, row_at(elements + at)));
            }
            if (offsets.frequency_hz != 0) {
                turn = times(per_symbol, turn);
            }
        }
    }
}

} // namespace gr::pucch
