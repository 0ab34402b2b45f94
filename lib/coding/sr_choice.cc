// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/sr_choice.h"

namespace gr::pucch {

std::vector<Option>
options_by_sr(const Resource& resource, const UciSize& size, const Coding& coding)
{
    if (size.sr == 0) {
        return { { resource, {}, coding } };
    }
    const int sr_bit = size.harq_ack;
    if (size.harq_ack == 0) { // A negative SR alone is silence
        const Resource& used = resource.sr_resource ? *resource.sr_resource : resource;
        return { { used, { { sr_bit, 1 } }, coding } };
    }
    std::vector<Option> options = { { resource, { { sr_bit, 0 } }, coding } };
    if (resource.sr_resource) {
        options.push_back({ *resource.sr_resource, { { sr_bit, 1 } }, coding });
    }
    return options;
}

} // namespace gr::pucch
