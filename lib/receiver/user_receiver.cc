// SPDX-License-Identifier: GPL-3.0-or-later
// A user's set-up, and its elements from the grid to the decoder.
#include "receiver/user_receiver.h"
#include "receiver/decision/threshold.h"

namespace gr::pucch {
namespace {

constexpr int quick_rank = 8;

} // namespace

UserReceiver::UserReceiver(const Carrier& carrier,
                           const Resource& resource,
                           const UciSize& size,
                           const ReceiverOptions& options)
    : d_tracker(carrier),
      d_log_chance(
          static_cast<float>(std::log(std::min(options.false_alarm / 20, 1e-3)))),
      d_tests_dtx(options.false_alarm < 1),
      d_size(size),
      d_n_slots(resource.n_slots),
      d_carrier(carrier),
      d_decoder(carrier, resource, size, options)
{
    d_log_count = d_decoder.log_count();
    d_history.resize(d_decoder.n_options());
    for (const UciField& field : uci_fields) {
        (d_spare.*field.bits).reserve(size.*field.count);
    }
}

void UserReceiver::prepare(int n_rx)
{
    if (n_rx == d_n_rx) {
        return;
    }
    d_log_level = static_cast<float>(log_detection_level(d_carrier, d_decoder, n_rx));
    d_n_rx = n_rx;
    d_design_snr = d_decoder.design_snr(n_rx);
    forget();
    d_tests.clear();
    for (int option = 0; option < d_decoder.n_options(); ++option) {
        const std::vector<const HopShape*> shapes = d_decoder.shapes(option);
        d_history[option].reserve(shapes.size());
        d_tests.push_back({ { shapes, n_rx, d_design_snr, INT32_MAX }, {} });
        const HopShape& first = *shapes.front();
        if (d_decoder.has_crc() && !first.constant_modulus &&
            first.rank(d_design_snr) > quick_rank) {
            d_tests.back().quick.emplace(shapes, n_rx, d_design_snr, quick_rank);
        }
    }
}

void UserReceiver::reset()
{
    d_tracker = OffsetTracker(d_carrier);
    forget();
}

std::optional<Turn> UserReceiver::turn_in(SlotCount slot, int index)
{
    Turn turn{
        this, index, d_decoder.link().resource().repetition(slot).value_or(0), {}
    };
    bool can_send = false;
    for (int option = 0; option < d_decoder.n_options(); ++option) {
        turn.hops.push_back(span_of(d_decoder.hops(option, slot)));
        can_send |= !turn.hops.back().empty();
    }
    return can_send ? std::optional(turn) : std::nullopt;
}

float UserReceiver::log_presence_level(const Hypothesis& hypothesis) const
{
    if (!hypothesis.has_part1) { // Little but the DMRS was fitted
        return d_log_chance -
               static_cast<float>(hypothesis.has_part2 ? d_size.csi_part2 : 0);
    }
    return d_log_chance - d_decoder.log_count(hypothesis.has_part2);
}

void UserReceiver::remove_offsets(Reception& reception, Scratch scratch) const
{
    if (!tracked_offsets().is_zero()) {
        rotate(d_carrier,
               reception.hop->area,
               -tracked_offsets(),
               reception.elements,
               reception.n_rx,
               scratch);
    }
}

void UserReceiver::add_offsets(const Hop& hop, gr_complex* pattern, Scratch scratch) const
{
    if (!tracked_offsets().is_zero()) {
        rotate(d_carrier, hop.area, tracked_offsets(), pattern, 1, scratch);
    }
}

// False if the elements need another gain. A hop of zeros is left out.
bool UserReceiver::gather_options(const Turn& turn,
                                  const SlotGrids& grids,
                                  Observation& observation,
                                  Scratch& scratch) const
{
    observation = scratch.take<Receptions>(static_cast<int>(turn.hops.size()));
    const Receptions first = scratch.take<Reception>(turn.hops.front().size);
    float energy = 0;
    for (int option = 0; option < observation.size; ++option) {
        const Span<const Hop> hops = turn.hops[option];
        Receptions receptions = scratch.list<Reception>(hops.size);
        for (int i = 0; i < hops.size; ++i) {
            const Hop& hop = hops[i];
            Reception reception;
            // Options often differ only in their sequences.
            if (option > 0 && i < first.size && first[i].hop->area == hop.area &&
                first[i].hop->shape == hop.shape) {
                reception = first[i];
                reception.hop = &hop;
            } else {
                reception = receive(grids, hop, d_gain, scratch);
                remove_offsets(reception, scratch);
                energy += reception.energy;
            }
            if (option == 0) {
                first[i] = reception;
            }
            if (reception.energy > least_energy) {
                receptions.push_back(reception);
            }
        }
        observation[option] = receptions;
    }
    return is_workable(energy);
}

Observation UserReceiver::observe(const Turn& turn,
                                  const SlotGrids& grids,
                                  SlotCount slot,
                                  Scratch& scratch)
{
    // Repetitions may be lost, but those that are combined belong to one occasion.
    if (d_history_memory && (slot <= d_slot || slot - d_slot > turn.repetition)) {
        forget();
    }
    d_slot = slot;
    d_repetition = turn.repetition;
    Observation observation;
    if (gather_options(turn, grids, observation, scratch)) {
        return observation;
    }
    float peak = 0;
    for (const auto& hops : turn.hops) {
        for (const Hop& hop : hops) {
            peak = std::max(peak, peak_of(grids, hop.area, hop.mask()));
        }
    }
    if (peak == 0 || std::isinf(peak)) {
        return scratch.filled<Receptions>(observation.size);
    }
    forget();
    d_gain = gain_for(peak);
    gather_options(turn, grids, observation, scratch);
    return observation;
}

Observation UserReceiver::with_history(Observation observation, Scratch& scratch) const
{
    if (!d_history_memory) {
        return observation;
    }
    const Observation all = scratch.take<Receptions>(observation.size);
    for (int option = 0; option < all.size; ++option) {
        const std::vector<Reception>& earlier = d_history[option];
        const Receptions now = observation[option];
        all[option] =
            scratch.take<Reception>(static_cast<int>(earlier.size()) + now.size);
        std::copy(now.begin(),
                  now.end(),
                  std::copy(earlier.begin(), earlier.end(), all[option].begin()));
    }
    return all;
}

void UserReceiver::remember(Observation observation)
{
    if (!d_history_memory) {
        d_history_memory = d_history_pool.start();
    }
    for (int option = 0; option < observation.size; ++option) {
        for (Reception reception : observation[option]) {
            const Span<gr_complex> kept = d_history_memory->take<gr_complex>(
                reception.n_rx * reception.hop->area.size());
            std::copy_n(
                std::exchange(reception.elements, kept.data), kept.size, kept.data);
            d_history[option].push_back(reception);
        }
    }
}

void UserReceiver::forget()
{
    d_history_memory.reset();
    for (auto& earlier : d_history) {
        earlier.clear();
    }
}

std::optional<Hypothesis>
UserReceiver::search(Observation observation, Focus focus, Scratch& scratch) const
{
    return d_decoder.search(
        with_history(observation, scratch), d_design_snr, focus, scratch);
}

} // namespace gr::pucch
