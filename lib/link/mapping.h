// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Between a symbol's modulation values and its subcarriers.

#include <gnuradio/pucch/plan.h>

namespace gr::pucch {

//! Writes the symbol's n_subcarriers() data elements. `values` are the whole slot's.
void spread(const PlanSymbol& symbol, const Complex* values, Complex* elements);

//! The adjoint of spread(): adds to each value its correlation with `elements`.
void despread(const PlanSymbol& symbol, const Complex* elements, Complex* values);

//! The data's mean power on each of the symbol's subcarriers.
std::vector<double> data_power(const PlanSymbol& symbol);

} // namespace gr::pucch
