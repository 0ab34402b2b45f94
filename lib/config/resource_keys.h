// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/pucch/resource.h>

#include <algorithm>
#include <initializer_list>

namespace gr::pucch {

inline bool is_one_of(Format format, std::initializer_list<Format> formats)
{
    return std::find(formats.begin(), formats.end(), format) != formats.end();
}

inline bool is_lte_switch(GroupHopping hopping)
{
    return hopping == GroupHopping::on || hopping == GroupHopping::off;
}

//! Refuses a key that the format would ignore, which is more likely a mistake than a
//! wish.
void require_unused_unless(const Resource& resource,
                           const char* key,
                           std::initializer_list<Format> formats);

void check_variants(const Resource& resource);
void check_variants(const Carrier& carrier, const Resource& resource);

//! A setting that only `standard` has, as "key = value", if the resource uses one.
std::optional<std::string> setting_only_for(Standard standard, const Resource& resource);

} // namespace gr::pucch
