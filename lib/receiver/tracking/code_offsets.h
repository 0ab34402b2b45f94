// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The offsets of a group's members. An offset is a ramp in phase with a user's flat gain,
// and shows in what the flat gains leave.

#include "receiver/separation/cell_model.h"

namespace gr::pucch {

class CodeOffsets
{
public:
    CodeOffsets(Span<const CellModel> models, Scratch& scratch);

    Offsets of(const Carrier& carrier, const Code& code) const;

private:
    // By cover and shift: the slope's sum in the real part, and its weight in the
    // imaginary.
    struct Slopes {
        Row over_subcarriers;
        Row over_symbols;
    };

    static void measure(const CellModel& model, Slopes* slopes);

    Span<const CellModel> d_models;
    std::array<Slopes*, Code::max_hops> d_slopes{};
};

} // namespace gr::pucch
