// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Who can send in a slot, on which elements, and who shares them.

#include "receiver/layout/code_map.h"
#include "receiver/layout/hop_table.h"

namespace gr::pucch {

//! The PRBs of a hop, with all that is looked for in them at once.
struct Patch {
    const Hop* hop;               //!< The first that lies on it
    std::optional<CodeMap> codes; //!< Where the format shares PRBs
    int n_users = 1;              //!< Of all listed users who may send on it
    int dc_subcarrier = 0; //!< The carrier's middle, counted from the patch's first
};

//! A user who is detected by itself. Other users on its PRBs are part of its noise.
struct Solo {
    struct Place {
        const Hop* hop;
        int patch;
        int shift;
        bool is_shared = false; //!< An earlier option has the same code
    };

    int user;
    int repetition;
    std::vector<Patch> patches;
    std::vector<std::vector<Place>> options; //!< Empty for one that is not available
};

//! An option that sends one modulation value: NR formats 0 and 1, and LTE formats 1 to
//! 1b.
struct Code {
    static constexpr int max_hops = 2;
    static constexpr int n_values = 4; //!< With fewer bits, they repeat

    struct Place {
        int cover;
        int shift;
        //! Each value as the ratio of the data's cell to the DMRS's.
        std::array<float, n_values> real;
        std::array<float, n_values> imag;
    };

    std::array<Place, max_hops> places;
    std::array<std::array<std::uint8_t, 4>, n_values> uci_bits;
};

//! Users whose codes are cells of the same patches, so that one transform serves them
//! all.
struct Group {
    struct Member {
        int user;
        int first_code;
        int end_code;
    };

    std::vector<Patch> patches;
    std::vector<Member> members;
    std::vector<Code> codes;
};

struct Layout {
    std::vector<Solo> solos;
    //! A user is in several if its options lie in different PRBs.
    std::vector<Group> groups;
    std::vector<int> grouped; //!< The users of all groups, each once
    std::vector<int> idle;    //!< Those who cannot send
    std::vector<Area> areas;  //!< Of all patches, each once; none for a single user
    //! For each symbol, the phase that the demodulator gives to an I/Q image.
    std::array<gr_complex, max_rows> image_phases;
};

//! Without `forms_groups`, every user is a solo.
Layout make_layout(const Carrier& carrier,
                   const std::vector<HopTable*>& users,
                   SlotCount slot,
                   bool forms_groups);

} // namespace gr::pucch
