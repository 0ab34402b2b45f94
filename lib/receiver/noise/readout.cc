// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/readout.h"

#include "receiver/noise/leakage.h"
#include "receiver/noise/outliers.h"
#include "receiver/noise/unlisted.h"

namespace gr::pucch {

namespace {

// The shape of a comb's leakage is not exact in a fading channel. This share of it is
// taken to remain, and to match the user. qa_spill.py holds it.
constexpr float leftover_share = 0.01;

void count_kept(Reception& reception)
{
    const Hop& hop = *reception.hop;
    reception.dimensions = reception.dmrs_dimensions = 0;
    for (int i = 0; i < hop.area.size(); ++i) {
        const float kept = reception.kept[2 * i];
        reception.dimensions += hop.shape->power[2 * i] > 0 ? kept : 0;
        reception.dmrs_dimensions +=
            hop.dmrs[i] != 0.0F || !hop.symbols[i / hop.area.n_subcarriers].is_flat ? kept
                                                                                    : 0;
    }
}

// All of the patch's PRBs, the combs of other users too.
Readout gathered(const Patch& patch, const SlotGrids& grids, float gain, Scratch& scratch)
{
    return { &patch, receive(grids, *patch.hop, nullptr, gain, scratch), {} };
}

void prepare(Readout& readout,
             const Carrier& carrier,
             const Corrections& corrections,
             Scratch& scratch)
{
    const Patch& patch = *readout.patch;
    Reception& reception = readout.reception;
    if (corrections.antenna_gains != nullptr) {
        scale_antennas(reception, corrections.antenna_gains);
    }
    reception.kept = find_outliers(patch, reception.elements, reception.n_rx, scratch);
    if (reception.kept != nullptr) {
        count_kept(reception);
        readout.leftover +=
            rounding_share * reception.energy / static_cast<float>(reception.size());
    }
    align_elements(reception, carrier, corrections);
    if (patch.codes) {
        readout.cells =
            to_cells(*patch.codes, reception.elements, reception.n_rx, scratch);
        find_other_users(readout.cells, patch.n_users == 1);
    }
}

// The power beside which leakage has to be small. A user's own signal counts, since it
// does not need the protection, but that of other users does not.
float level_to_protect(const Readout& readout)
{
    const Reception& reception = readout.reception;
    const Hop& hop = *reception.hop;
    const Cells& cells = readout.cells;
    if (cells.map == nullptr || (readout.patch->n_users == 1 && !cells.has_foreign)) {
        return reception.energy /
               static_cast<float>(reception.n_rx * hop.shape->n_elements);
    }
    if (hop.mask() == nullptr) {
        return cells.quiet_level;
    }
    float energy = reception.energy / static_cast<float>(reception.n_rx);
    for (int r = 0; r < cells.map->n_rows(); ++r) {
        energy -= total_of(cells.energies[r]);
    }
    return energy / static_cast<float>(hop.shape->n_elements - hop.shape->n_dmrs);
}

// What leaks from one comb to the next is much like a codeword, so cancelling it would
// take a weak user along. The fits leave its shape out instead.
void note_other_combs(Readout& readout,
                      const LeakageSource& source,
                      const Surroundings& surroundings,
                      const Corrections& corrections,
                      Scratch& scratch)
{
    Reception& reception = readout.reception;
    const Hop& hop = *reception.hop;
    const int size = hop.area.size();
    Reception shapes = reception;
    shapes.elements = scratch.take<gr_complex>(reception.size()).data;
    for (int a = 0; a < shapes.n_rx; ++a) {
        surroundings.write_shape(
            source, hop, a, corrections.gain, shapes.elements + a * size);
    }
    mask_elements(shapes);
    gr_complex* strongest = shapes.elements;
    for (gr_complex* shape = strongest + size; shape != shapes.elements + shapes.size();
         shape += size) {
        strongest =
            energy_of(shape, size) > energy_of(strongest, size) ? shape : strongest;
    }
    if (const float norm = std::sqrt(energy_of(strongest, size)); std::isnormal(norm)) {
        std::transform(strongest, strongest + size, strongest, [&](gr_complex x) {
            return x / norm;
        });
        rotate(surroundings.carrier(), hop.area, -corrections.offsets, strongest, 1);
        reception.leakage = strongest;
        float along = 0;
        for (int a = 0; a < reception.n_rx; ++a) {
            along += std::norm(inner_product(strongest, reception.antenna(a), size));
        }
        readout.leftover +=
            leftover_share * std::min(along / static_cast<float>(reception.n_rx),
                                      source.power * reception.dimensions);
    }
}

// Leakage is rare, and how much of it matters shows only in the prepared elements. So
// they are prepared again once it has been cancelled.
void cancel_sources(Readout& readout,
                    Span<const LeakageSource> sources,
                    const Surroundings& surroundings,
                    const Corrections& corrections,
                    Scratch& scratch)
{
    const Patch& patch = *readout.patch;
    Readout again = gathered(patch, surroundings.grids(), corrections.gain, scratch);
    const auto leftover = cancel_leakage(patch,
                                         surroundings,
                                         sources,
                                         corrections.gain,
                                         again.reception.elements,
                                         scratch);
    if (leftover) {
        again.leftover = *leftover;
        again.reception.energy =
            energy_of(again.reception.elements, again.reception.size());
        prepare(readout = again, surroundings.carrier(), corrections, scratch);
    }
}

} // namespace

PUCCH_CLONES void scale_antennas(Reception& reception, const float* gains)
{
    const int size = reception.hop->area.size();
    for (int a = 0; a < reception.n_rx; ++a) {
        for (int i = a * size; i < (a + 1) * size; i += quad_size) {
            store(reception.elements + i, gains[a] * quad_at(reception.elements + i));
        }
    }
}

PUCCH_CLONES void mask_elements(Reception& reception)
{
    const int size = reception.hop->area.size();
    for (const float* mask : { reception.kept, reception.hop->mask() }) {
        for (int first = 0; first < reception.size() && mask != nullptr; first += size) {
            for (int i = 0; i < size; i += quad_size) {
                gr_complex* own = reception.elements + first + i;
                store(own, lanes_at(mask + 2 * i) > 0 ? quad_at(own) : Quad{});
            }
        }
    }
    reception.energy = energy_of(reception.elements, reception.size());
}

void align_elements(Reception& reception,
                    const Carrier& carrier,
                    const Corrections& corrections)
{
    if (reception.kept != nullptr || reception.hop->mask() != nullptr ||
        corrections.antenna_gains != nullptr) {
        mask_elements(reception);
    }
    if (!corrections.offsets.is_zero()) {
        rotate(carrier,
               reception.hop->area,
               -corrections.offsets,
               reception.elements,
               reception.n_rx);
    }
}

Span<Readout> read_patches(const std::vector<Patch>& patches,
                           const Surroundings& surroundings,
                           Corrections& corrections,
                           Scratch& scratch)
{
    const SlotGrids& grids = surroundings.grids();
    Span<Readout> readouts = scratch.list<Readout>(static_cast<int>(patches.size()));
    const auto gather_all = [&] {
        float energy = 0;
        readouts.size = 0;
        for (const Patch& patch : patches) {
            energy +=
                readouts.push_back(gathered(patch, grids, corrections.gain, scratch))
                    .reception.energy;
        }
        return energy;
    };
    if (!is_workable(gather_all())) {
        float peak = 0;
        for (const Patch& patch : patches) {
            peak = std::max(peak, peak_of(grids, patch.hop->area, nullptr));
        }
        if (peak == 0 || std::isinf(peak)) {
            return {};
        }
        corrections.gain = gain_for(peak);
        gather_all();
    }
    for (Readout& readout : readouts) {
        prepare(readout, surroundings.carrier(), corrections, scratch);
        const float level = level_to_protect(readout);
        if (const auto sources = surroundings.sources_for(
                *readout.patch, corrections.gain, level, scratch);
            !sources.empty()) {
            cancel_sources(readout, sources, surroundings, corrections, scratch);
        }
        if (const auto combs =
                surroundings.other_combs(*readout.patch->hop, corrections.gain, level)) {
            note_other_combs(readout, *combs, surroundings, corrections, scratch);
        }
    }
    return readouts;
}

} // namespace gr::pucch
