// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The values of `plan` and `uci` tags.

#include "link/sender.h"
#include <pmt/pmt.h>

#include <boost/any.hpp>

#include <any>

namespace gr::pucch {

struct SlotPlans {
    int n_subcarriers; //!< Of the carrier that they were made for
    int n_symbols;
    std::vector<Transmission> transmissions;
};

//! A slot's UCI from the UCI source. A PDU for each user would cost more than the
//! transmitter.
struct SlotTraffic {
    std::shared_ptr<const std::vector<User>> users;
    std::vector<Offer> offers; //!< For each of those
};

template <class T>
pmt::pmt_t to_tag(T value)
{
    return pmt::make_any(std::make_shared<const T>(std::move(value)));
}

//! Null if the value is anything else.
template <class T>
std::shared_ptr<const T> from_tag(const pmt::pmt_t& value)
{
    if (!pmt::is_any(value)) {
        return nullptr;
    }
    using boost::any_cast; // Which of the two PMT uses depends on its version
    using std::any_cast;
    const auto held = pmt::any_ref(value);
    const auto* own = any_cast<std::shared_ptr<const T>>(&held);
    return own != nullptr ? *own : nullptr;
}

} // namespace gr::pucch
