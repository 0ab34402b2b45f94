// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/tracking/bundler.h"

#include "kernels/matrix.h"
#include "sequence/phase.h"

namespace gr::pucch {
namespace {

// Elements that were erased or whitened in one slot do not match those of the next.
bool can_be_joined(const Reception& reception)
{
    return reception.kept == nullptr && reception.leakage == nullptr &&
           reception.noise < NoiseKind::coloured && reception.hop->shape->has_flat_dmrs;
}

// What a slot sends differs from the others only in the phases of its sequences.
gr_complex phase_at(const Hop& hop, int i)
{
    const std::vector<gr_complex>& sequence =
        hop.symbols[i / hop.area.n_subcarriers].sequence;
    const gr_complex value = sequence.empty() ? 0 : sequence[i % hop.area.n_subcarriers];
    return value == 0.0F ? 1 : value / std::sqrt(std::norm(value));
}

// The slots of a window share the noise that each has.
Reception mean_of(Span<Reception*> slots)
{
    Reception mean = *slots.front();
    const auto average = [&](float Reception::*field) {
        mean.*field = 0;
        for (const Reception* slot : slots) {
            mean.*field += slot->*field / static_cast<float>(slots.size);
        }
    };
    for (const auto field : { &Reception::dimensions,
                              &Reception::dmrs_dimensions,
                              &Reception::attenuation }) {
        average(field);
    }
    for (const Reception* slot : slots) {
        mean.line_noise = std::max(mean.line_noise, slot->line_noise);
        mean.noise = std::max(mean.noise, slot->noise);
    }
    mean.dmrs_fit = nullptr;
    mean.flat_sums = nullptr;
    mean.flat_energy = 0;
    return mean;
}

} // namespace

Bundler::Bundler(const Carrier& carrier, const Resource& resource)
    : d_slot_s(carrier.symbols_per_slot() * carrier.symbol_duration_s()),
      d_window_slots(resource.bundling_slots.value_or(resource.n_slots)),
      d_windows(d_window_slots + 1)
{
    for (int count = 2; count <= d_window_slots; ++count) {
        const Eigenmodes modes =
            eigenmodes(Matrix::NullaryExpr(count, count, [&](Index i, Index j) {
                return Complex(
                    slot_correlation(carrier, static_cast<double>(i - j) * d_slot_s));
            }));
        for (int mode = 0; mode < count; ++mode) {
            const auto column = modes.vectors.col(mode);
            d_windows[count].powers.push_back(static_cast<float>(modes.values[mode]));
            for (const Complex weight : column) { // Real, but for a common phase
                d_windows[count].weights.push_back(static_cast<float>(
                    (weight * std::polar(1.0, -std::arg(column[0]))).real()));
            }
        }
    }
}

// A hop in frequency, and a slot that is left out, end a window early.
bool Bundler::continues(const Reception& last, const Reception& next) const
{
    return next.elapsed == last.elapsed + 1 && next.elapsed % d_window_slots != 0 &&
           next.hop->area == last.hop->area && can_be_joined(last) && can_be_joined(next);
}

const Hop* Bundler::weighted(const Hop& hop, int n_slots, int mode)
{
    const auto [entry, is_new] = d_hops.try_emplace({ &hop, n_slots, mode }, hop);
    if (is_new) {
        const auto [shape, is_first] = d_shapes.try_emplace({ hop.shape, n_slots, mode });
        if (is_first) {
            shape->second = scaled(*hop.shape, d_windows[n_slots].powers[mode]);
        }
        entry->second.shape = &shape->second;
    }
    return &entry->second;
}

// Each mode takes the place and the sequences of one slot.
void Bundler::transform(Span<Reception*> slots, double turns_per_slot, Scratch& scratch)
{
    const Reception mean = mean_of(slots);
    const int size = mean.hop->area.size();
    const int length = mean.size();
    gr_complex* modes = scratch.filled<gr_complex>(slots.size * length).data;
    Scratch rest = scratch;
    gr_complex* phases = rest.take<gr_complex>(slots.size * size).data;
    const float* weights = d_windows[slots.size].weights.data();
    for (int s = 0; s < slots.size; ++s) {
        const gr_complex turn(phasor(-turns_per_slot * s));
        for (int i = 0; i < size; ++i) {
            phases[s * size + i] = phase_at(*slots[s]->hop, i);
            const gr_complex undo = turn * std::conj(phases[s * size + i]);
            for (int at = i; at < length; at += size) {
                const gr_complex plain = undo * slots[s]->elements[at];
                for (int mode = 0; mode < slots.size; ++mode) {
                    modes[mode * length + at] += weights[mode * slots.size + s] * plain;
                }
            }
        }
    }
    for (int mode = 0; mode < slots.size; ++mode) {
        Reception& own = *slots[mode];
        const Hop* hop = weighted(*own.hop, slots.size, mode);
        own = mean;
        own.hop = hop;
        own.elements = modes + std::ptrdiff_t{ mode } * length;
        own.energy = 0;
        for (int at = 0; at < length; ++at) {
            own.energy += std::norm(own.elements[at] *= phases[mode * size + at % size]);
        }
    }
}

Observation
Bundler::join(Observation observation, const Offsets& centre, Scratch& scratch)
{
    const Observation joined = scratch.take<Receptions>(observation.size);
    for (int option = 0; option < observation.size; ++option) {
        const Receptions plain = observation[option];
        const Receptions own =
            joined[option] = { scratch.copy_of(plain.data, plain.size), plain.size };
        Span<Reception*> slots = scratch.list<Reception*>(d_window_slots);
        for (int first = 0; first < own.size; ++first) {
            slots.size = 0;
            for (int i = first; i < own.size && own[first].hop == plain[first].hop; ++i) {
                if (slots.empty() || continues(*slots[slots.size - 1], plain[i])) {
                    slots.push_back(&own[i]);
                }
            }
            if (slots.size > 1) {
                transform(slots, centre.frequency_hz * d_slot_s, scratch);
            }
        }
    }
    return joined;
}

} // namespace gr::pucch
