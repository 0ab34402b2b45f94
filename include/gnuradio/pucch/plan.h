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

/*!
 * What one OFDM symbol of a transmission is. Where each PRB can be shared with other
 * users, as in an interlace, a symbol has one of these for each PRB.
 */
struct PlanSymbol {
    int symbol = 0; //!< In the slot
    int hop = 0;    //!< Counts on through the sub-slots of a slot
    int port = 0;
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
    bool is_flat = true; //!< False if its magnitude varies over the subcarriers

    Mapping mapping = Mapping::none;
    int first_value = 0; //!< Of the transmission's modulation values
    int n_values = 0;
    std::vector<Complex> block_cover; //!< One weight for each repeat of a value
    int rotation = 0;                 //!< Mapping::precoded: cyclic shift before the DFT
    //! Mapping::precoded: the size of a DFT of which this is only a part, from
    //! `dft_start_prb`.
    std::optional<int> dft_n_prb;
    int dft_start_prb = 0;

    int first_subcarrier() const { return subcarriers_per_prb * start_prb; }
    int n_subcarriers() const { return subcarriers_per_prb * n_prb; }
    //! Whether the next symbol of a plan sees the same channel.
    bool shares_channel(const PlanSymbol& next) const
    {
        return hop == next.hop && port == next.port && start_prb == next.start_prb;
    }
    //! Whether `sequence` goes out whatever the UCI is.
    bool has_fixed_dmrs() const
    {
        return mapping == Mapping::none || mapping == Mapping::elements;
    }
};

//! One user's transmission in one slot, short of the bits that it carries.
struct Plan {
    std::vector<PlanSymbol> symbols; //!< Channel by channel, each in time order
    Bits scrambling;                 //!< For as many coded bits as it is long
    int n_ports = 1;                 //!< They share the power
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
