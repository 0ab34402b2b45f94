// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The search for a group: each member's best option and value.

#include "receiver/separation/code_evidence.h"

namespace gr::pucch {

struct CodeChoice {
    const Code* code;
    int value;
    //! What it explains in each hop, in units of its cell's noise.
    std::array<float, Code::max_hops> energies;

    float power; //!< Of its flat gain, in the mean over hops and antennas

    const std::uint8_t* uci_bits() const { return code->uci_bits[value].data(); }
};

//! Writes a choice for each member. `evidence` is by patch.
void choose_codes(const Group& group,
                  Span<const PatchEvidence> evidence,
                  int n_rx,
                  CodeChoice* choices);

} // namespace gr::pucch
