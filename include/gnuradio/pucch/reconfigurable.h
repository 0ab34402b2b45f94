// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/user.h>

namespace gr::pucch {

/*!
 * How the hopping controller and the detector take changes while they run. A change is
 * checked at once, from any thread, and takes effect at a slot boundary. Give both blocks
 * the same `slot_count` to have them change in the same slot.
 */
class PUCCH_API reconfigurable
{
public:
    virtual ~reconfigurable() = default;

    //! \throws std::invalid_argument, and then changes nothing
    virtual void set_users(const std::vector<User>& users, SlotCount slot_count = 0) = 0;
    //! \throws std::invalid_argument, and then changes nothing
    virtual void set_resource(const std::string& user,
                              const Resource& resource,
                              SlotCount slot_count = 0) = 0;
};

} // namespace gr::pucch
