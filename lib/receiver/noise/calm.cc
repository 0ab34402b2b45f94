// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/noise/calm.h"

#include "receiver/noise/outliers.h"

namespace gr::pucch {

namespace {

// A user's ramps may put this share of its energy among the noise, up to the noise's own.
constexpr float share_in_ramps = 0.15;
// Once the ramp over subcarriers has been measured, this share is left.
constexpr float share_beyond_ramps = 0.02;

// Leakage that the sum would miss is far below a user with this SNR in its own cells.
constexpr float beyond_leakage = 20;

// Over all antennas.
struct Split {
    float own = 0;
    float own_count = 0;
    float rest = 0;
    float rest_count = 0;
};

// Correlates each class of symbols that have a sequence with that sequence, as
// `shaped` makes it, and moves the energy that this explains from the rest to the user's
// own.
template <class Shaped>
PUCCH_INLINE float add_cells(const Reception& reception,
                             const CodeMap& map,
                             const Shaped& shaped,
                             gr_complex* sums,
                             Split& split)
{
    const Hop& hop = *reception.hop;
    const int n_rx = reception.n_rx;
    float energy = 0;
    float count = 0;
    for (int r = 0; r < map.n_rows() && !map.rows[r].is_precoded;
         r = map.rows[r].end_row) {
        gr_complex* own = sums + n_rx * __builtin_ctz(map.rows[r].symbols);
        float power = 0;
        for (int a = 0; a < n_rx; ++a) {
            InnerSum sum;
            for (std::uint32_t left = map.rows[r].symbols; left != 0; left &= left - 1) {
                const int l = __builtin_ctz(left);
                add_product(sum,
                            shaped(row_at(hop.symbols[l].sequence.data())),
                            row_at(reception.antenna(a) + l * n_shifts));
            }
            power += std::norm(own[a] = sum.total());
        }
        const int n_symbols = map.rows[r].end_row - r;
        energy += n_symbols > 1 ? power / static_cast<float>(n_symbols) : power;
        count += static_cast<float>(n_rx);
    }
    energy *= 1.0F / n_shifts;
    split.own += energy;
    split.own_count += count;
    split.rest -= energy;
    split.rest_count -= count;
    return energy;
}

PUCCH_INLINE gr_complex* take_sums(const Reception& reception, Scratch& scratch)
{
    const int n_quads =
        round_up(reception.n_rx * reception.hop->area.n_symbols, quad_size) / quad_size;
    gr_complex* sums = scratch.take<gr_complex>(quad_size * n_quads).data;
    clear_quads(sums, n_quads);
    return sums;
}

PUCCH_INLINE void
add_flat_gains(Reception& reception, const CodeMap& map, Split& split, Scratch& scratch)
{
    gr_complex* sums = take_sums(reception, scratch);
    reception.flat_energy = add_cells(
        reception, map, [](const Row& x) PUCCH_LAMBDA { return x; }, sums, split);
    const Hop& hop = *reception.hop;
    reception.flat_sums =
        hop.shape->constant_modulus && hop.mask() == nullptr ? sums : nullptr;
}

// The ramp over subcarriers that delay spread adds.
PUCCH_INLINE void
add_ramps(const Reception& reception, const CodeMap& map, Split& split, Scratch scratch)
{
    Row ramp{};
    for (int k = 0; k < n_shifts; ++k) {
        ramp.set_real(k, (static_cast<float>(k) - 5.5F) * std::sqrt(12.0F / 143));
    }
    add_cells(
        reception,
        map,
        [&](const Row& x) PUCCH_LAMBDA { return ramp * x; },
        take_sums(reception, scratch),
        split);
}

// Whether the rest is the usual noise, and up to `excess` of the user's own energy.
PUCCH_INLINE bool is_usual(const Split& split, float usual_noise, float excess)
{
    const float usual = usual_noise * split.rest_count;
    const float spread = 3 * usual_noise * std::sqrt(split.rest_count);
    return split.rest > usual - spread &&
           split.rest < usual + spread + std::min(excess, usual);
}

// All the energy in those symbols.
PUCCH_INLINE void add_sequences(const Reception& reception, Split& split)
{
    const Hop& hop = *reception.hop;
    if (hop.shape->constant_modulus) {
        split.rest += reception.energy;
        split.rest_count += static_cast<float>(reception.size());
        return;
    }
    for (std::uint32_t left = hop.shape->dmrs_symbols; left != 0; left &= left - 1) {
        for (int a = 0; a < reception.n_rx; ++a) {
            split.rest += energy_of(reception.antenna(a) + __builtin_ctz(left) * n_shifts,
                                    n_shifts);
            split.rest_count += n_shifts;
        }
    }
}

// Neighbouring DMRS have nearly the same channel, so their difference is noise.
PUCCH_INLINE void add_differences(const Reception& reception, Split& split)
{
    const Hop& hop = *reception.hop;
    const int width = hop.area.n_subcarriers;
    const int n_symbols = __builtin_popcount(hop.shape->dmrs_symbols);
    const int lag = n_symbols * width / hop.shape->n_dmrs;
    Quad sums{};
    Quad differences{};
    Quad count{};
    for (std::uint32_t left = hop.shape->dmrs_symbols; left != 0; left &= left - 1) {
        for (int i = __builtin_ctz(left) * width, end = i + width - quad_size; i < end;
             i += quad_size) {
            const Quad first = quad_at(hop.dmrs.data() + i);
            const Quad second = quad_at(hop.dmrs.data() + i + lag);
            for (int a = 0; a < reception.n_rx; ++a) {
                const Quad x = conj_times(first, quad_at(reception.antenna(a) + i));
                const Quad y =
                    conj_times(second, quad_at(reception.antenna(a) + i + lag));
                sums += x * y;
                differences += (x - y) * (x - y);
                count += first * first;
            }
        }
    }
    split.own += sum_of(sums);
    split.own_count += static_cast<float>(reception.n_rx);
    split.rest += sum_of(differences) / 2;
    split.rest_count += sum_of(count);
}

// False if something is wrong with the elements that the sum would not show.
PUCCH_INLINE bool read(const Patch& patch,
                       const Surroundings& surroundings,
                       const Corrections& corrections,
                       Reception& reception,
                       Scratch& scratch)
{
    const Hop& hop = *patch.hop;
    reception = receive(surroundings.grids(), hop, nullptr, corrections.gain, scratch);
    if (!is_workable(reception.energy) || !hop.shape->has_flat_dmrs) {
        return false;
    }
    if (corrections.antenna_gains != nullptr) {
        scale_antennas(reception, corrections.antenna_gains);
    }
    const bool has_free_data = !patch.codes || !hop.shape->constant_modulus;
    if ((hop.mask() != nullptr && patch.n_users > 1) ||
        (has_free_data &&
         find_outliers(patch, reception.elements, reception.n_rx, scratch) != nullptr)) {
        return false;
    }
    align_elements(reception, surroundings.carrier(), corrections);
    return true;
}

} // namespace

PUCCH_CLONES std::optional<CalmSlot> read_if_calm(const Solo& solo,
                                                  const Surroundings& surroundings,
                                                  const Corrections& corrections,
                                                  float usual_noise,
                                                  Scratch& scratch)
{
    const auto patches = scratch.take<Reception>(static_cast<int>(solo.patches.size()));
    Split split;
    for (int p = 0; p < patches.size; ++p) {
        if (!read(solo.patches[p], surroundings, corrections, patches[p], scratch)) {
            return std::nullopt;
        }
        solo.patches[p].codes ? add_sequences(patches[p], split)
                              : add_differences(patches[p], split);
    }
    CalmSlot slot{ scratch.list<Receptions>(static_cast<int>(solo.options.size())), {} };
    for (const auto& places : solo.options) {
        Receptions& receptions = slot.observation.push_back(
            scratch.list<Reception>(static_cast<int>(places.size())));
        for (const Solo::Place& place : places) {
            Reception& reception = receptions.push_back(patches[place.patch]);
            reception.hop = place.hop;
            if (const auto& codes = solo.patches[place.patch].codes) {
                Split ignored;
                add_flat_gains(
                    reception, *codes, place.is_shared ? ignored : split, scratch);
            }
        }
    }

    if (!is_usual(split, usual_noise, share_in_ramps * split.own)) {
        // One option's ramp lies partly in the cells of another, so this is for a single
        // one.
        if (solo.options.size() > 1 || !solo.patches.front().codes) {
            return std::nullopt;
        }
        for (int i = 0; i < slot.observation.front().size; ++i) {
            add_ramps(slot.observation.front()[i],
                      *solo.patches[solo.options.front()[i].patch].codes,
                      split,
                      scratch);
        }
        if (!is_usual(split, usual_noise, share_beyond_ramps * split.own)) {
            return std::nullopt;
        }
    }
    if (split.own < beyond_leakage * usual_noise * split.own_count) {
        for (const Patch& patch : solo.patches) {
            if (!surroundings.sources_for(patch, corrections.gain, usual_noise, scratch)
                     .empty()) {
                return std::nullopt;
            }
        }
    }
    slot.noise.level = split.rest / split.rest_count;
    slot.noise.dimensions =
        split.rest_count / static_cast<float>(surroundings.grids().n_rx);
    return slot;
}

} // namespace gr::pucch
