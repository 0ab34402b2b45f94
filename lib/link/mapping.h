// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Between a symbol's modulation values and its subcarriers.

#include "kernels/scratch.h"
#include "kernels/simd.h"
#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

//! Format 2 has DMRS on the middle one of every three subcarriers. TS 38.211 6.3.2.5.3
constexpr int data_subcarrier(int value) { return value + (value + 1) / 2; }

//! Mapping::elements: calls visit(subcarrier, value, weight) for each element that has
//! data.
template <class Visit>
PUCCH_INLINE void each_data_element(const PlanSymbol& symbol, const Visit& visit)
{
    const int count = symbol.n_values;
    const auto factor = static_cast<int>(symbol.block_cover.size());
    if (factor == 0) {
        for (int i = 0; i < count; ++i) {
            visit(data_subcarrier(i), i, 1.0F);
        }
    }
    for (int i = 0; i < count * factor; ++i) {
        visit(data_subcarrier(i),
              i / factor,
              static_cast<float>(symbol.block_cover[i % factor].real()));
    }
}

//! Writes the symbol's n_subcarriers() data elements to a Scratch's memory. `values` are
//! the whole slot's.
void spread(const PlanSymbol& symbol, const gr_complex* values, gr_complex* elements);

//! The adjoint of spread(): adds to each value its correlation with `elements`, which lie
//! in a Scratch's memory.
void despread(const PlanSymbol& symbol, gr_complex* elements, gr_complex* values);

//! The same for four sets of a precoded symbol's elements at once: each element and each
//! value is a quad.
void despread_quads(const PlanSymbol& symbol,
                    gr_complex* elements,
                    gr_complex* values,
                    Scratch scratch);

//! Writes all that `count` symbols of equal width send, DMRS included, one after another.
void write_pattern(const PlanSymbol* symbols,
                   int count,
                   const gr_complex* values,
                   gr_complex* elements);

//! The data's mean power on each of the symbol's subcarriers.
std::vector<float> data_power(const PlanSymbol& symbol);

} // namespace gr::pucch
