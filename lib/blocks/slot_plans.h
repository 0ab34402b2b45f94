// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The value of a `plan` tag.

#include "link/link.h"
#include <pmt/pmt.h>

#include <boost/any.hpp>

#include <any>

namespace gr::pucch {

struct SlotPlans {
    int n_subcarriers; //!< Of the carrier that they were made for
    int n_symbols;
    std::vector<Transmission> transmissions;
};

inline pmt::pmt_t to_pmt(SlotPlans plans)
{
    return pmt::make_any(std::make_shared<const SlotPlans>(std::move(plans)));
}

//! Null if the value is anything else.
inline std::shared_ptr<const SlotPlans> to_slot_plans(const pmt::pmt_t& value)
{
    if (!pmt::is_any(value)) {
        return nullptr;
    }
    using boost::any_cast; // Which of the two PMT uses depends on its version
    using std::any_cast;
    const auto held = pmt::any_ref(value);
    const auto* plans = any_cast<std::shared_ptr<const SlotPlans>>(&held);
    return plans != nullptr ? *plans : nullptr;
}

} // namespace gr::pucch
