// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/pucch/resource.h>
#include <gnuradio/pucch/uci.h>

#include <complex>

namespace gr::pucch {

using Complex = std::complex<double>;

enum class SymbolKind { data, dmrs, data_and_dmrs };

//! How a symbol's modulation values reach its subcarriers.
enum class Mapping {
    none,     //!< It carries none
    sequence, //!< One value multiplies the whole sequence
    elements, //!< One value on each subcarrier that DMRS leaves free
    precoded, //!< Repeated under the block cover, rotated, and spread by a DFT
};

//! What one OFDM symbol of a transmission is.
struct PlanSymbol {
    int symbol = 0; //!< In the slot
    int hop = 0;
    int start_prb = 0;
    int n_prb = 1;
    SymbolKind kind = SymbolKind::data;

    std::optional<int> group; //!< u of the base sequence, if the symbol has one
    int number = 0;           //!< v of the base sequence
    int cyclic_shift = 0;     //!< In twelfths of a symbol, hopping included
    int cover_index = 0;
    Complex cover = 1.0; //!< This symbol's weight
    //! The base sequence with shift and cover applied; zero on subcarriers without it.
    std::vector<gr_complex> sequence;

    Mapping mapping = Mapping::none;
    int first_value = 0; //!< Of the transmission's modulation values
    int n_values = 0;
    std::vector<Complex> block_cover; //!< Mapping::precoded: one weight per repeat
    int rotation = 0;                 //!< Mapping::precoded: cyclic shift before the DFT

    int first_subcarrier() const { return subcarriers_per_prb * start_prb; }
    int n_subcarriers() const { return subcarriers_per_prb * n_prb; }
    //! Whether `sequence` goes out whatever the UCI is.
    bool has_fixed_dmrs() const
    {
        return mapping == Mapping::none || mapping == Mapping::elements;
    }
};

//! One user's transmission in one slot, short of the bits that it carries.
struct Plan {
    std::vector<PlanSymbol> symbols; //!< In time order; none between occasions
    Bits scrambling;                 //!< For as many coded bits as it is long
};

/*!
 * The plan of a resource in a slot. Give `uci` to see the cyclic shift (format 0) or the
 * resource (format 1 with an sr_resource) that those bits choose.
 */
PUCCH_API Plan plan(const Carrier& carrier,
                    const Resource& resource,
                    SlotCount slot,
                    const std::optional<Uci>& uci = std::nullopt);

PUCCH_API std::string to_string(SymbolKind kind);
//! A table with one row a symbol.
PUCCH_API std::string to_string(const Plan& plan);

} // namespace gr::pucch
