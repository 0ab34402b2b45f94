// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Format 1b with channel selection: two to four HARQ-ACK bits choose one of as many
// channels, and two bits to send on it. A 0 is NACK, and never DTX. Clauses are those of
// TS 36.213.

#include <gnuradio/pucch/resource.h>
#include <gnuradio/pucch/uci.h>

namespace gr::pucch::lte {

struct Selection {
    Resource resource; //!< With only the channel that is chosen
    Bits bits;
};

Selection
select_channel(const Carrier& carrier, const Resource& resource, const Bits& harq_ack);

//! The two bits that go on the SR's channel instead, beside a positive SR. 7.3.1
//! and 7.3.2.1
Bits beside_sr(const Carrier& carrier, const Resource& resource, const Bits& harq_ack);

//! Table 7.3-1: how TDD tells the number of subframes that have only ACKs.
inline Bits as_count(int count)
{
    return { count > 0 && count % 3 != 0, count > 0 && count % 3 != 2 };
}

} // namespace gr::pucch::lte
