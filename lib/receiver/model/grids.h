// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// From a slot's grids to the elements that the receiver works on.

#include <gnuradio/gr_complex.h>

#include <cstddef>

namespace gr::pucch {

//! A rectangle of the grid. Its elements are listed symbol by symbol.
struct Area {
    int first_symbol = 0;
    int n_symbols = 0;
    int first_subcarrier = 0;
    int n_subcarriers = 0;

    int size() const { return n_symbols * n_subcarriers; }
    //! Where symbol `l` of an area within this one starts.
    int row_of(const Area& inner, int l) const
    {
        return (inner.first_symbol + l - first_symbol) * n_subcarriers +
               inner.first_subcarrier - first_subcarrier;
    }
    bool operator==(const Area& other) const
    {
        return first_symbol == other.first_symbol && n_symbols == other.n_symbols &&
               first_subcarrier == other.first_subcarrier &&
               n_subcarriers == other.n_subcarriers;
    }
};

//! One slot from all antennas.
struct SlotGrids {
    const gr_complex* elements;
    int n_rx;
    int n_symbols;
    int n_subcarriers;
    //! If the antennas' grids lie apart, each one's start. `elements` is then not used.
    const gr_complex* const* antennas = nullptr;

    const gr_complex* at(int antenna, int symbol, int subcarrier) const
    {
        return antennas != nullptr ? antennas[antenna] + position(0, symbol, subcarrier)
                                   : elements + position(antenna, symbol, subcarrier);
    }

    std::ptrdiff_t position(int antenna, int symbol, int subcarrier) const
    {
        return (std::ptrdiff_t{ antenna } * n_symbols + symbol) * n_subcarriers +
               subcarrier;
    }
};

// A `mask` has two numbers for each element of the area, which are 0 where the element
// belongs to someone else. It is null if none does.

//! Writes the area's elements times `gain`, antenna by antenna, and returns their energy.
float gather(const SlotGrids& grids,
             const Area& area,
             const float* mask,
             float gain,
             gr_complex* elements);

//! Whether single precision can work on elements of this energy.
inline bool is_workable(float energy) { return energy > 1e-12F && energy < 1e12F; }

//! Beside workable elements, a hop with less than this counts as zeros.
constexpr float least_energy = 1e-24;

//! The largest real or imaginary part; infinite if any is not a number.
float peak_of(const SlotGrids& grids, const Area& area, const float* mask);

//! A power of two, so that it changes no digit, which makes elements of that peak
//! workable.
float gain_for(float peak);

} // namespace gr::pucch
