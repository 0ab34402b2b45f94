// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/solo.h"

#include "receiver/noise/calm.h"
#include "receiver/separation/other_users.h"

namespace gr::pucch {

namespace {

// This many DMRS elements measure the SNR well enough.
constexpr int ample_dmrs = 64;

// A hop of zeros is left out, and so is its option if another has all its hops.
Observation observe(const Solo& solo, Span<Readout> readouts, Scratch& scratch)
{
    Observation observation =
        scratch.list<Receptions>(static_cast<int>(solo.options.size()));
    for (const auto& places : solo.options) {
        Receptions& receptions = observation.push_back(
            scratch.list<Reception>(static_cast<int>(places.size())));
        for (const Solo::Place& place : places) {
            const Readout& readout = readouts[place.patch];
            if (readout.reception.energy > least_energy) {
                Reception& reception = receptions.push_back(readout.reception);
                reception.hop = place.hop;
                reception.attenuation = readout.attenuations != nullptr
                                            ? readout.attenuations->real(place.shift)
                                            : 1;
            }
        }
    }
    const auto is_whole = [&](int option) {
        return !observation[option].empty() &&
               observation[option].size == static_cast<int>(solo.options[option].size());
    };
    bool is_any_whole = false;
    for (int option = 0; option < observation.size; ++option) {
        is_any_whole |= is_whole(option);
    }
    for (int option = 0; option < observation.size && is_any_whole; ++option) {
        observation[option].size = is_whole(option) ? observation[option].size : 0;
    }
    return observation;
}

// The noise stage and the separation. Empty if the elements are void.
Observation clean(const Solo& solo,
                  UserState& user,
                  const Surroundings& surroundings,
                  NoiseMeasurement& noise,
                  Scratch& scratch)
{
    Corrections corrections{ user.gain,
                             user.noise.antenna_gains(),
                             user.offsets.centre() };
    if (user.noise.expects_calm()) {
        const float usual = user.noise.belief(user.gain).power;
        if (const auto calm =
                read_if_calm(solo, surroundings, corrections, usual, scratch)) {
            noise = calm->noise;
            return calm->observation;
        }
    }
    const Span<Readout> readouts =
        read_patches(solo.patches, surroundings, corrections, scratch);
    if (std::exchange(user.gain, corrections.gain) != corrections.gain) {
        user.repetitions.forget();
    }
    if (readouts.empty()) {
        return scratch.filled<Receptions>(static_cast<int>(solo.options.size()));
    }
    remove_other_users(readouts, scratch);
    noise = whiten_solo(
        readouts, user.noise.most_colour(), user.decoder.design_snr(user.n_rx), scratch);
    for (Readout& readout : readouts) {
        readout.reception.line_noise +=
            readout.leftover > 0
                ? readout.leftover /
                      std::max(noise.level, rounding_share * readout.leftover)
                : 0;
    }
    return observe(solo, readouts, scratch);
}

// The SNR is the user's own, before the separation scaled it, and that of all its ports.
Levels measure(const Hypothesis& hypothesis,
               const Verdict& verdict,
               Receptions receptions,
               Fits fits,
               float design_snr,
               Scratch scratch)
{
    const HopShape& shape = *receptions.front().hop->shape;
    const bool is_whole = hypothesis.has_part1 && verdict.has_part2;
    const bool has_ample_dmrs =
        !shape.constant_modulus && receptions.size * shape.n_dmrs >= ample_dmrs;
    Levels levels = hypothesis.dmrs_levels.snr > 0 && (!is_whole || has_ample_dmrs)
                        ? hypothesis.dmrs_levels
                        : measure_levels(fits, usual_excess * design_snr, scratch);
    float energy = 0;
    float unscaled = 0;
    for (const Reception& reception : receptions) {
        energy += reception.energy;
        unscaled += reception.energy * reception.attenuation;
    }
    levels.snr *=
        unscaled / energy * static_cast<float>(receptions.front().hop->plan->n_ports);
    return levels;
}

// Returns the offsets to report.
Offsets follow_offsets(UserState& user,
                       const Verdict& verdict,
                       bool is_trusted,
                       Receptions receptions,
                       Fits fits,
                       Scratch scratch)
{
    const Offsets centre = user.offsets.centre();
    const Area& area = receptions.front().hop->area;
    const bool is_wide = area.n_subcarriers > subcarriers_per_prb;
    if (verdict.is_detected || (verdict.is_sure && !is_wide)) {
        const Offsets offsets =
            centre + measure_offsets(user.decoder.carrier(),
                                     fits,
                                     user.decoder.design_snr(user.n_rx),
                                     scratch);
        if (verdict.is_sure && is_trusted) {
            user.offsets.add(offsets, area.n_symbols);
        }
        return offsets;
    }
    if (is_wide && is_trusted) {
        const Fits dmrs =
            fits.front().is_on_dmrs() ? fits : fit_dmrs(receptions, scratch);
        if (const auto delay_s = find_delay(dmrs, log_sure_level, scratch)) {
            user.offsets.add(centre + Offsets{ *delay_s, 0 }, area.n_symbols);
        }
    }
    return {};
}

} // namespace

SoloSlot read_solo(const Solo& solo,
                   UserState& user,
                   const Surroundings& surroundings,
                   SlotCount slot,
                   Scratch& scratch)
{
    const Link& link = user.decoder.link();
    const int n_slots = link.resource().slot_count();
    user.repetitions.start(
        slot, n_slots > 1 ? link.repetition(slot).value_or(Repetition{}).elapsed : 0);
    SoloSlot read;
    const Observation now = clean(solo, user, surroundings, read.noise, scratch);
    if (solo.repetition < n_slots - 1) {
        user.repetitions.keep(now);
        user.noise.learn(read.noise, user.n_rx, user.gain);
    } else {
        read.observation = read.by_slot = user.repetitions.with(now, scratch);
        if (user.bundler) {
            read.observation =
                user.bundler->join(read.by_slot, user.offsets.centre(), scratch);
        }
    }
    return read;
}

std::optional<Attempt> attempt(const Decoder& decoder,
                               Judge& judge,
                               const UserState& user,
                               Observation observation,
                               Scratch& scratch)
{
    const std::optional<Hypothesis> found =
        decoder.search(observation, decoder.design_snr(user.n_rx), scratch);
    if (!found) {
        return std::nullopt;
    }
    // The threshold is calibrated without a belief, which matters where codewords
    // overlap.
    const Receptions receptions = observation[found->option];
    const Coding& coding = decoder.coding(found->option);
    const Fits fits = found->has_part1
                          ? fit_signs(receptions, coding, found->signs.data, 0, scratch)
                          : fit_dmrs(receptions, scratch);
    const NoiseBelief belief =
        coding.n_values() == 1 ? user.noise.belief(user.gain) : NoiseBelief{};
    return Attempt{
        *found, receptions, fits, judge.judge(*found, receptions, fits, belief, scratch)
    };
}

void conclude(const Attempt& attempt,
              const Decoder& decoder,
              NoiseMeasurement noise,
              UserState& user,
              Reporter& reporter,
              Result& result,
              Scratch scratch)
{
    const auto& [found, receptions, fits, verdict] = attempt;
    const Levels levels =
        measure(found, verdict, receptions, fits, decoder.design_snr(user.n_rx), scratch);

    // The free elements hold some of a user's ramps, and what its fit leaves does not.
    if (verdict.is_sure && receptions.front().noise < NoiseKind::coloured) {
        noise.level = levels.noise;
    }
    const bool is_trusted = user.noise.is_trusted({ noise.level, levels.snr }, user.gain);
    const Offsets offsets =
        follow_offsets(user, verdict, is_trusted, receptions, fits, scratch);
    user.noise.learn(noise, user.n_rx, user.gain);
    reporter.report(verdict, found.uci_bits.data, levels.snr, offsets, result);
}

__attribute__((flatten)) void detect_solo(const Solo& solo,
                                          UserState& user,
                                          const Surroundings& surroundings,
                                          SlotCount slot,
                                          Result& result,
                                          Scratch scratch)
{
    const SoloSlot read = read_solo(solo, user, surroundings, slot, scratch);
    if (read.observation.empty()) {
        user.reporter.report_nothing(result);
    } else if (const auto snr = user.judge.screen().rule_out(
                   read.observation, user.noise.belief(user.gain), scratch)) {
        user.noise.learn(read.noise, user.n_rx, user.gain);
        user.reporter.report({}, nullptr, *snr, {}, result);
    } else if (const auto best =
                   attempt(user.decoder, user.judge, user, read.observation, scratch)) {
        conclude(*best, user.decoder, read.noise, user, user.reporter, result, scratch);
    } else {
        user.reporter.report_void(result);
    }
}

} // namespace gr::pucch
