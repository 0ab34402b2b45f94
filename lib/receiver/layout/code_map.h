// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The orthogonal codes of a PRB.
//
// Symbols that carry the same thing form a class: the DMRS, say, and the data. Once the
// base sequence is taken off, each class is transformed over its symbols into as many
// rows, one for each cover, and each row over its subcarriers into twelve cyclic shifts.
// The transform is unitary, and its outputs are called cells. In a flat, steady channel,
// each user has cells of its own.

#include "kernels/row.h"
#include "receiver/model/hop.h"
#include <array>
#include <optional>

namespace gr::pucch {

constexpr int n_shifts = row_size;
constexpr int max_rows = 14;

struct CodeRow {
    Row claimed{}; //!< 1 in the cells of the users who are being detected
    Row listed{};  //!< 1 in those of other users whom the receiver knows
    Row vacant{};  //!< 1 in the rest
    float n_vacant = 0;
    bool is_claimed = false;
    bool is_precoded = false; //!< A user fills all of its cells
    int first_row = 0;        //!< Of its class
    int end_row = 0;
    std::uint32_t symbols = 0;                  //!< A bit for each symbol of its class
    std::array<gr_complex, max_rows> weights{}; //!< By symbol, of unit norm
    //! What a ramp over time in each row of the class puts into this one.
    std::array<gr_complex, max_rows> drift{};
    //! The share of the power of a parabola over time that does so.
    std::array<float, max_rows> bend{};
};

//! Rows in which a user has one channel and known amplitudes: DMRS and data, or a single
//! row.
struct Cover {
    int n_rows = 1;
    std::array<int, 2> rows{};
    std::array<float, 2> amplitudes{ 1, 0 };
};

struct CodeMap {
    //! Where a hop lies.
    struct Place {
        int cover = 0;
        int shift = 0;
        gr_complex turn = 1; //!< Of its data against its DMRS, for the value 1
    };

    Area area;
    std::vector<gr_complex> base; //!< The elements of shift 0 under the first cover
    std::vector<CodeRow> rows;    //!< None for symbols in which the user has a comb
    std::vector<Cover> covers;    //!< Those that are claimed
    float time_deviation = 0;     //!< The standard deviation of the symbols' numbers
    //! The prior's power in the ramps over subcarriers and symbols, relative to the flat
    //! mode.
    float delay_share = 0;
    float doppler_share = 0;

    int n_rows() const { return static_cast<int>(rows.size()); }
};

//! A bit for each code on which any listed user may send in a hop's elements.
struct ListedCodes {
    std::uint32_t shifts = 0; //!< Counted from the hop's own
    std::uint32_t covers = 0; //!< Of precoded symbols
};

class CodeMapBuilder
{
public:
    //! Whether other users may have cyclic shifts in this hop's PRB.
    static bool suits(const Hop& hop);

    //! The hop gives the base sequence, and is not claimed yet.
    explicit CodeMapBuilder(const Hop& hop);

    //! Claims the hop's cells. None if it is not orthogonal to the hops before it, or
    //! equal to one, and then nothing has changed.
    std::optional<CodeMap::Place> claim(const Hop& hop);

    //! \param pairs_rows whether each cover is to have both DMRS and data
    CodeMap finish(const ListedCodes& codes, bool pairs_rows) const;

private:
    using Weights = std::array<gr_complex, max_rows>;

    std::optional<Weights> weights_of(const Hop& hop, int shift) const;
    std::optional<int> cover_of(const CodeRow& first, const Weights& weights) const;

    const Hop* d_first;
    CodeMap d_map;
    int d_n_covers = 0;
};

} // namespace gr::pucch
