// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The stages, for a user who is detected by itself.

#include "receiver/user_state.h"

namespace gr::pucch {

struct SoloSlot {
    Observation observation; //!< Of the whole occasion; empty unless the slot ends one
    Observation by_slot;     //!< The same, before the slots of a bundle are joined
    NoiseMeasurement noise;
};

//! The stages before the search.
SoloSlot read_solo(const Solo& solo,
                   UserState& user,
                   const Surroundings& surroundings,
                   SlotCount slot,
                   Scratch& scratch);

struct Attempt {
    Hypothesis found;
    Receptions receptions;
    Fits fits;
    Verdict verdict;
};

//! The search and the decision. None if the elements are void.
std::optional<Attempt> attempt(const Decoder& decoder,
                               Judge& judge,
                               const UserState& user,
                               Observation observation,
                               Scratch& scratch);

//! The tracking. Reports the attempt with the decoder's `reporter`.
void conclude(const Attempt& attempt,
              const Decoder& decoder,
              NoiseMeasurement noise,
              UserState& user,
              Reporter& reporter,
              Result& result,
              Scratch scratch);

//! All three, for a fixed user.
void detect_solo(const Solo& solo,
                 UserState& user,
                 const Surroundings& surroundings,
                 SlotCount slot,
                 Result& result,
                 Scratch scratch);

} // namespace gr::pucch
