// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// PUCCHs as a receiver sees them: which are one signal, which can be sent side by side,
// and how one search covers several sizes of UCI.

#include <gnuradio/pucch/procedure.h>

namespace gr::pucch {

/*!
 * The elements and sequences of a PUCCH, as a resource that is written in only one way.
 * It lacks what a receiver can find out afterwards: the RNTI, and the letter of LTE's
 * formats. That of format 0 has the cyclic shift that the bits choose.
 */
Resource place_of(const Carrier& carrier, const Pucch& pucch);

//! Whether two places have no element in common, or orthogonal codes on them.
bool are_separable(const Carrier& carrier, const Resource& a, const Resource& b);

//! Formats 0 and 1, whose signal names no phone.
bool is_anonymous(const Resource& place);

//! Whether the UCI has a CRC or two parts. Such a payload is not also a longer one.
bool needs_own_search(const Carrier& carrier, const Pucch& pucch);

//! Payloads with the same number have one search, that of the longest.
int search_number(const Carrier& carrier, const Pucch& pucch);

//! Whether its HARQ-ACK bits choose the place: format 0, and channel selection.
bool has_place_for_each_value(const Resource& resource);

//! The size that is searched for it.
UciSize searched_size(const Carrier& carrier, const Pucch& pucch);

//! The place with the format that carries this size. It may lower a size that has too few
//! coded bits.
Resource carrying(const Carrier& carrier, Resource place, UciSize& size);

//! The UCI of `pucch`'s shape that is the same signal as what was found, if there is one.
std::optional<Uci> read_as(const Carrier& carrier, const Pucch& pucch, const Uci& found);

} // namespace gr::pucch
