// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The stages, for a place on which phones may send any of several payloads. It is read
// once, and then searched for each.

#include "receiver/decision/arbiter.h"
#include "receiver/user_state.h"

namespace gr::pucch {

//! Where payloads are many, only sites whose DMRS passes these log p-values are searched
//! for them.
struct Gates {
    float early = 0;
    float late = 0;
};

//! What is kept of a site from slot to slot.
class SiteState
{
public:
    SiteState(const Carrier& carrier, const Site& site, const ReceiverOptions& options);

    //! The fixed user that it is to the layout, the noise stage and a group.
    const std::shared_ptr<UserState>& user() const { return d_user; }

    //! Works out the thresholds of all payloads that are not late.
    void prepare(const Site& site, int n_rx);

    //! For a site that the layout has made a solo.
    std::optional<Detection> search(const Site& site,
                                    const Solo& solo,
                                    const Surroundings& surroundings,
                                    SlotCount slot,
                                    const Gates& gates,
                                    Scratch scratch);

    //! For one that a group has given this result.
    std::optional<Detection> take(const Site& site, const Result& result, SlotCount slot);

    //! Learns the offsets of its last detection. That waits for the arbiter, since the
    //! signal may be a rival's.
    void confirm();

private:
    struct Codec;
    class Search;

    //! Null if the payload has no code.
    Codec* codec_of(const Payload& payload);

    std::shared_ptr<UserState> d_user;
    OffsetTracker d_offsets; // With the last detection
    std::map<std::tuple<int, int, int, std::optional<double>>, std::shared_ptr<Codec>>
        d_codecs;
    std::map<int, HopTable> d_scramblings; // By RNTI
};

} // namespace gr::pucch
