// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// From what passed its threshold to the PUCCHs that were sent. One signal passes many of
// the tests that overlap it, so of those that cannot be sent together only the likeliest
// counts.

#include "receiver/decision/rivals.h"
#include "receiver/layout/sites.h"
#include "receiver/tracking/frames.h"
#include <gnuradio/pucch/receiver.h>

namespace gr::pucch {

//! A payload that has passed its threshold.
struct Detection {
    const Site* site;
    const Payload* payload;
    Result result;    //!< With the payload's bits
    float log_chance; //!< That noise gives any of its messages this much evidence
    Support support;
    SlotCount first_slot;
};

//! The slot that the detections are from.
struct Hearing {
    SlotCount slot;
    const std::vector<Source>& sources;
    const std::vector<Shifts>& shifts; //!< Under which each source applies
};

class Arbiter
{
public:
    //! `configs` has an entry for each user, which is null for a fixed one.
    Arbiter(const Carrier& carrier,
            std::vector<std::shared_ptr<const PucchConfig>> configs);

    int n_shifts() const { return d_frames.n_shifts(); }

    //! Appends a result for each PUCCH, in time order, and returns their sites.
    std::vector<const Site*> decide(std::vector<Detection> detections,
                                    const Hearing& hearing,
                                    std::vector<Result>& results);
    //! Forgets the frame, the ranks and the last repetitions.
    void reset();

private:
    // What a detection means if it is one user's.
    struct Meaning {
        int user;
        Reading reading;
        Uci uci;
    };
    using Meanings = std::vector<Meaning>;

    struct Taken {
        Resource place;
        SlotCount last_slot;
    };

    bool take_place(const Detection& detection, SlotCount slot);
    Meanings meanings_of(const Detection& detection, const Hearing& hearing);
    void vote(const Meanings& meanings, const Hearing& hearing);
    bool is_free(const Meaning& meaning, const Result* first, const Result* end) const;
    bool follows_rank(const Meaning& meaning) const;
    Result report(const Detection& detection,
                  const Meanings& meanings,
                  bool is_owned,
                  SlotCount slot);

    Carrier d_carrier;
    std::vector<std::shared_ptr<const PucchConfig>> d_configs;
    FrameTracker d_frames;
    std::vector<Taken> d_taken; // By the PUCCHs of the last slots
    std::vector<int> d_ranks;   // That each user has reported last; 0 before it has
};

} // namespace gr::pucch
