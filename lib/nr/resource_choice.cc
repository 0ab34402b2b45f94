// SPDX-License-Identifier: GPL-3.0-or-later
#include "nr/resource_choice.h"
#include "config/layout.h"
#include "config/require.h"
#include "config/resource_keys.h"
#include "nr/nr.h"
#include "nr/procedure.h"

namespace gr::pucch::nr {
namespace {

constexpr int pri_values = 8;

bool has_first_set(const PucchConfig& config)
{
    return !config.resource_sets.empty() &&
           !config.resource_sets.front().resources.empty();
}

// 9.2.1
const ResourceSet* later_set(const PucchConfig& config, int n_bits)
{
    for (std::size_t i = 1; i < config.resource_sets.size(); ++i) {
        if (n_bits <= config.resource_sets[i].max_payload.value_or(max_uci_bits)) {
            return &config.resource_sets[i];
        }
    }
    return nullptr;
}

// 9.2.3: in a set of more than 8, each PRI owns several entries, and the CCE chooses.
int place_in_set(const ResourceSet& set, const Dci& dci)
{
    const int size = static_cast<int>(set.resources.size());
    if (size <= pri_values) {
        require_range("pri", dci.pri, 0, size - 1, " for the resource set of these bits");
        return dci.pri;
    }
    const int n_larger = size % pri_values;
    const int n_owned = size / pri_values + (dci.pri < n_larger ? 1 : 0);
    return dci.first_cce * n_owned / dci.n_cce + dci.pri * (size / pri_values) +
           std::min(dci.pri, n_larger);
}

// 9.2.1
Pucch on_common_resource(const Carrier& carrier,
                         const CommonConfig& common,
                         const Dci& dci,
                         int n_bits)
{
    if (!common.pucch_resource_common) {
        throw std::invalid_argument("one or two HARQ-ACK bits need the first resource "
                                    "set, or pucch_resource_common");
    }
    require_range("number of HARQ-ACK bits", n_bits, 1, 2, " on a common resource");
    Pucch pucch;
    pucch.r_pucch = 2 * dci.first_cce / dci.n_cce + 2 * dci.pri;
    pucch.resource = common_resource(
        carrier, common.cell, *common.pucch_resource_common, *pucch.r_pucch);
    return pucch;
}

} // namespace

Pucch on_resource(const Carrier& carrier, const PucchConfig& config, int id)
{
    Pucch pucch;
    pucch.id = id;
    pucch.resource = fitted(carrier, config.resources.at(id));
    if (is_one_of(pucch.resource.format, { Format::f0, Format::f1 })) {
        pucch.resource.rnti = 0;
    } else if (pucch.resource.rnti == 0) {
        pucch.resource.rnti = config.rnti;
    }
    return pucch;
}

bool has_set_for(const PucchConfig& config, int n_bits)
{
    return later_set(config, n_bits) != nullptr;
}

Pucch on_harq_resource(const Carrier& carrier,
                       const PucchConfig& config,
                       const Dci& dci,
                       int n_bits)
{
    require_range("first_cce",
                  dci.first_cce,
                  0,
                  dci.n_cce - 1,
                  fmt::format(" with n_cce = {}", dci.n_cce));
    if (dci.common || (n_bits <= 2 && !has_first_set(config))) {
        return on_common_resource(carrier, config.common, dci, n_bits);
    }
    const ResourceSet* set =
        n_bits <= 2 ? config.resource_sets.data() : later_set(config, n_bits);
    if (set == nullptr) {
        throw std::invalid_argument(fmt::format("no resource set takes {} bits", n_bits));
    }
    Pucch pucch =
        on_resource(carrier, config, set->resources.at(place_in_set(*set, dci)));
    Resource& resource = pucch.resource;
    require_range("sub_slot",
                  dci.sub_slot,
                  0,
                  sub_slots_per_slot(resource) - 1,
                  " for this resource");
    if (const auto length = resource.sub_slot_symbols) {
        resource.start_symbol = dci.sub_slot * *length + resource.start_symbol % *length;
    }
    return pucch;
}

std::vector<Dci> distinct_dcis(const Carrier& carrier, const PucchConfig& config)
{
    std::vector<Dci> all;
    const auto add = [&](bool is_common, int n_cce) {
        for (int i = 0; i < pri_values * n_cce; ++i) {
            all.push_back({ i / n_cce, i % n_cce, n_cce, is_common });
        }
    };
    if (!config.resource_sets.empty()) {
        const int size = static_cast<int>(config.resource_sets.front().resources.size());
        add(false, std::max((size + pri_values - 1) / pri_values, 1));
    }
    int n_sub_slots = 1;
    for (const auto& [id, resource] : config.resources) {
        n_sub_slots =
            std::max(n_sub_slots, sub_slots_per_slot(fitted(carrier, resource)));
    }
    for (std::size_t i = 0, count = all.size(); i < count * (n_sub_slots - 1); ++i) {
        Dci later = all[i];
        ++later.sub_slot;
        all.push_back(later);
    }
    if (config.common.pucch_resource_common) {
        add(!config.resource_sets.empty(), 2);
    }
    return all;
}

} // namespace gr::pucch::nr
