// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/repetitions.h"

namespace gr::pucch {

Repetitions::Repetitions(int n_options, int n_slots) : d_receptions(n_options)
{
    for (auto& receptions : d_receptions) {
        receptions.reserve(std::size_t{ 2 } * (n_slots - 1));
    }
}

void Repetitions::start(SlotCount slot, int elapsed)
{
    if (slot <= d_slot || slot - d_slot > elapsed) {
        forget();
    }
    d_slot = slot;
    d_elapsed = elapsed;
}

Observation Repetitions::with(Observation observation, Scratch& scratch) const
{
    if (!d_memory) {
        return observation;
    }
    const Observation all = scratch.take<Receptions>(observation.size);
    for (int option = 0; option < all.size; ++option) {
        const std::vector<Reception>& earlier = d_receptions[option];
        const Receptions now = observation[option];
        all[option] =
            scratch.take<Reception>(static_cast<int>(earlier.size()) + now.size);
        std::copy(now.begin(),
                  now.end(),
                  std::copy(earlier.begin(), earlier.end(), all[option].begin()));
        for (int i = all[option].size - now.size; i < all[option].size; ++i) {
            all[option][i].elapsed = d_elapsed;
        }
    }
    return all;
}

void Repetitions::keep(Observation observation)
{
    if (!d_memory) {
        d_memory = d_pool.start();
    }
    for (int option = 0; option < observation.size; ++option) {
        for (Reception reception : observation[option]) {
            reception.elements = d_memory->copy_of(reception.elements, reception.size());
            if (reception.kept != nullptr) {
                reception.kept =
                    d_memory->copy_of(reception.kept, 2 * reception.hop->area.size());
            }
            if (reception.leakage != nullptr) {
                reception.leakage =
                    d_memory->copy_of(reception.leakage, reception.hop->area.size());
            }
            reception.elapsed = d_elapsed;
            reception.dmrs_fit = nullptr;
            reception.flat_sums = nullptr;
            d_receptions[option].push_back(reception);
        }
    }
}

void Repetitions::forget()
{
    if (d_memory) {
        d_memory.reset();
        for (auto& earlier : d_receptions) {
            earlier.clear();
        }
    }
}

} // namespace gr::pucch
