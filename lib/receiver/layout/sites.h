// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What is searched for the phones in one slot. Their alternatives are sorted by place, so
// that a resource that several phones share is read once, and then by payload.

#include "link/repertoire.h"

namespace gr::pucch {

//! One list of one phone's alternatives. A phone has several while its frame is not
//! known.
struct Source {
    int user;
    const Alternatives* alternatives;
    bool is_told; //!< They follow from a DCI that is known
};

//! What a detection may mean.
struct Reading {
    int source;
    const Alternative* alternative;
};

//! One search. Without a CRC it covers all shorter payloads, which are this one with
//! zeros.
struct Payload {
    Resource resource;
    UciSize size;
    std::vector<Reading> readings;
    bool is_told = true; //!< All its readings are
    bool is_late = true; //!< One of many sizes with a CRC, which are tried last
    float log_share = 0; //!< Of its users' false alarms
};

struct Site {
    std::string name; //!< The same in every slot
    Resource place;
    std::vector<Payload>
        payloads; //!< The late ones last, and the shortest of those first
};

std::vector<Site> make_sites(const Carrier& carrier, const std::vector<Source>& sources);

} // namespace gr::pucch
