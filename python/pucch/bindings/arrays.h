// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"
#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/carrier.h>

#include <pybind11/numpy.h>

namespace gr::pucch {

using ComplexArray = py::array_t<gr_complex, py::array::c_style | py::array::forcecast>;

[[noreturn]] inline void
refuse_shape(const char* name, const py::array& array, const std::string& expected)
{
    throw py::value_error(std::string(name) + " has shape " +
                          std::string(py::str(array.attr("shape"))) + ": expected " +
                          expected);
}

/*!
 * Checks that an array is `leading` axes, an optional axis of antennas, and the carrier's
 * grid. Returns the number of antennas.
 */
inline int antennas_in(const char* name,
                       const py::array& grids,
                       const Carrier& carrier,
                       int leading = 0)
{
    const py::ssize_t n = grids.ndim();
    if (n < leading + 2 || n > leading + 3 ||
        grids.shape(n - 2) != carrier.symbols_per_slot() ||
        grids.shape(n - 1) != carrier.n_subcarriers()) {
        refuse_shape(name,
                     grids,
                     std::string(leading > 0 ? "(n, " : "(") + "[antennas,] " +
                         std::to_string(carrier.symbols_per_slot()) + " symbols, " +
                         std::to_string(carrier.n_subcarriers()) + " subcarriers)");
    }
    return n == leading + 3 ? static_cast<int>(grids.shape(leading)) : 1;
}

} // namespace gr::pucch
