// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/coding.h"

namespace gr::pucch {

/*!
 * The options of NR format 1 and LTE formats 1, 1a and 1b, which send `coding` on the SR
 * resource to signal a positive SR. TS 38.213 9.2.5.1 and TS 36.213 7.3
 */
std::vector<Option>
options_by_sr(const Resource& resource, const UciSize& size, const Coding& coding);

} // namespace gr::pucch
