// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "config/values.h"
#include <gnuradio/pucch/resource.h>

#include <algorithm>
#include <array>
#include <initializer_list>

namespace gr::pucch {

template <>
struct Names<SelectionTable> {
    static constexpr std::array list = { "fdd", "tdd", "tdd_rel10" };
};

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

void check_lte(const Resource& resource);
void check_lte_fit(const Carrier& carrier, const Resource& resource);
void check_variants(const Resource& resource);
void check_variants(const Carrier& carrier, const Resource& resource);

//! A setting that only `standard` has, as "key = value", if the resource uses one.
std::optional<std::string> setting_only_for(Standard standard, const Resource& resource);

} // namespace gr::pucch
