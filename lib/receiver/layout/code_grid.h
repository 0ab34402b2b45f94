// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Users who share a PRB by cyclic shifts and covers alone, and send one value each: NR
// formats 0 and 1, and LTE formats 1, 1a and 1b. One transform of the PRB separates them
// all.

#include "receiver/layout/groups.h"

namespace gr::pucch {

constexpr int n_shifts = subcarriers_per_prb;
constexpr int max_covers = 8;
constexpr int max_code_patches = 2;

struct CodePatch {
    Area area;
    std::vector<gr_complex> base;   //!< The elements of shift 0, without a cover
    std::uint32_t data_symbols = 0; //!< A bit for each; the others are DMRS
    float n_data = 0;
    int n_covers = 0;
    std::vector<gr_complex>
        covers; //!< A weight for each symbol; orthogonal on DMRS and on data
    //! Unit patterns over symbols in which no user has power, however long the echoes
    //! are.
    int n_quiet = 0;
    std::vector<gr_complex> quiet;

    std::vector<float> time_ramp; //!< Of mean 0 and mean square 1
    float time_deviation = 0;     //!< Of the symbols' numbers
    //! The share of a time ramp under one cover that falls on another, at worst.
    std::array<std::array<float, max_covers>, max_covers> cover_leakage{};
    //! The mean share of that, and of the leakage between shifts, over the users' values.
    float mean_overlap = 1;
    //! The prior's power in the ramps over subcarriers and symbols, relative to the flat
    //! mode.
    std::array<float, 2> ramp_shares{};
};

//! One of a user's options.
struct Code {
    struct Place {
        int cover;
        int shift;
        gr_complex turn; //!< Of the data against the cover
    };
    std::array<Place, max_code_patches> places;
    int n_bits;
    std::array<gr_complex, 2> axes; //!< Of its bits; without any, the first is its value
    std::array<int, 2> payload;     //!< Their places among the UCI bits
    std::array<std::uint8_t, 4> uci_bits; //!< Those that it implies
};

//! Every code lies once in every patch.
struct CodeGrid {
    std::vector<CodePatch> patches;
    std::vector<Code> codes;
    std::vector<int> first_code; //!< For each of the group's turns, and one past the last
    std::vector<UserReceiver*> users;
    float radians_per_s = 0;  //!< From subcarrier to subcarrier, for a delay
    float radians_per_hz = 0; //!< From symbol to symbol
};

//! None unless the group's users are all of that kind, and orthogonal.
std::optional<CodeGrid> make_code_grid(const Carrier& carrier, const Group& group);

} // namespace gr::pucch
