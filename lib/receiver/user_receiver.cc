// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/user_receiver.h"
#include "receiver/significance.h"
#include "receiver/threshold.h"

namespace gr::pucch {
namespace {

constexpr double lowest_snr_db = -40;
// Offsets are learnt only from what noise does this rarely, or they would wander in long
// silences.
const double log_learning_level = std::log(1e-6);

double to_db(double snr) { return std::max(10 * std::log10(snr), lowest_snr_db); }

// A threshold of p = 1 has no logarithm to divide by.
double relative_evidence(double log_p, double log_level)
{
    return log_p / std::min(log_level, -1e-3);
}

Hypothesis without_part2(Hypothesis hypothesis, const Coding& coding)
{
    for (const CodeBlock& block : coding.blocks) {
        if (block.part == 2) {
            for (const int position : block.positions) {
                hypothesis.signs[position] = 0;
            }
        }
    }
    return hypothesis;
}

} // namespace

UserReceiver::UserReceiver(const Carrier& carrier,
                           const Resource& resource,
                           const UciSize& size,
                           const ReceiverOptions& options)
    : d_carrier(carrier),
      d_options(options),
      d_decoder(carrier, resource, size, options),
      d_tracker(carrier)
{
}

void UserReceiver::prepare(int n_rx)
{
    if (n_rx != d_n_rx) {
        d_log_level = log_detection_level(d_carrier, d_decoder, n_rx);
        d_n_rx = n_rx;
        d_history.clear();
    }
}

void UserReceiver::reset()
{
    d_tracker = OffsetTracker(d_carrier);
    d_history.clear();
}

bool UserReceiver::begin_slot(SlotCount slot)
{
    const auto repetition = d_decoder.link().resource().repetition(slot);
    // Repetitions may be lost, but those that are combined belong to one occasion.
    if (!repetition || slot <= d_slot || slot - d_slot > *repetition) {
        d_history.clear();
    }
    d_slot = slot;
    for (std::size_t option = 0; option < n_options(); ++option) {
        if (d_decoder.link().is_available(option, slot)) {
            return true;
        }
    }
    return false;
}

bool UserReceiver::ends_occasion() const
{
    const Resource& resource = d_decoder.link().resource();
    return resource.repetition(d_slot) == resource.n_slots - 1;
}

Vector UserReceiver::rotation_of(const Hop& hop) const
{
    return rotation(d_carrier, hop.area, d_tracker.centre());
}

void UserReceiver::add_reception(Reception reception, Receptions& receptions) const
{
    if (reception.elements.squaredNorm() == 0) {
        return;
    }
    if (!d_tracker.centre().is_zero()) {
        reception.elements.array().colwise() *=
            rotation_of(*reception.hop).conjugate().array();
    }
    receptions.push_back(std::move(reception));
}

Observation UserReceiver::observe(const SlotGrids& grids)
{
    Observation observation(n_options());
    for (std::size_t option = 0; option < n_options(); ++option) {
        for (const Hop& hop : hops(option)) {
            Matrix elements = gather(grids, hop.area, hop.power);
            if (!std::isfinite(elements.squaredNorm())) {
                return Observation(n_options());
            }
            add_reception({ &hop, std::move(elements) }, observation[option]);
        }
    }
    return observation;
}

Observation UserReceiver::with_history(Observation observation) const
{
    for (std::size_t option = 0; option < d_history.size(); ++option) {
        const Receptions& earlier = d_history[option];
        observation[option].insert(
            observation[option].begin(), earlier.begin(), earlier.end());
    }
    return observation;
}

std::optional<Hypothesis> UserReceiver::search(const Observation& observation,
                                               Focus focus) const
{
    return d_history.empty() ? d_decoder.search(observation, focus)
                             : d_decoder.search(with_history(observation), focus);
}

double UserReceiver::log_presence_level(const Hypothesis& hypothesis) const
{
    const double log_chance = std::log(std::min(d_options.false_alarm / 20, 1e-3));
    if (!hypothesis.has_part1) { // Little but the DMRS was fitted
        return log_chance -
               (hypothesis.has_part2 ? d_decoder.link().size().csi_part2 : 0);
    }
    return log_chance - d_decoder.log_count(hypothesis.has_part2);
}

Result UserReceiver::conclude(Finding finding)
{
    if (!d_history.empty()) {
        finding.spectrum.reset(); // It covers this slot alone
    }
    d_history = with_history(std::move(finding.observation));
    if (!ends_occasion()) {
        return {};
    }
    Result result;
    result.snr_db = lowest_snr_db;
    if (finding.hypothesis) {
        result = judge(d_history[finding.hypothesis->option], finding);
    }
    d_history.clear();
    result.occasion = true;
    return result;
}

Result UserReceiver::judge(const Receptions& receptions, const Finding& finding)
{
    const Hypothesis& hypothesis = *finding.hypothesis;
    const Coding& coding = d_decoder.coding(hypothesis.option);
    const UciSize& size = d_decoder.link().size();
    const double snr = design_snr();
    const std::vector<Vector> patterns =
        patterns_of(receptions, coding, hypothesis.signs);
    const double log_p = log_p_value(
        finding.spectrum ? *finding.spectrum : spectrum_of(receptions, patterns, snr),
        snr);

    Result result;
    result.metric = relative_evidence(log_p, d_log_level);
    bool has_part2 = hypothesis.has_part2;
    if (size.csi_part2 > 0) {
        // Two ways to be detected, whole or by part 1 alone, share the false alarms.
        const double log_half = std::log(d_options.false_alarm / 2);
        const auto part1 =
            patterns_of(receptions, coding, without_part2(hypothesis, coding).signs);
        const double whole =
            has_part2 ? relative_evidence(log_p, d_log_level - std::log(2)) : 0;
        const double alone =
            relative_evidence(log_p_value(spectrum_of(receptions, part1, snr), snr),
                              log_half - d_decoder.log_count(false));
        has_part2 &= whole >= 1 || d_options.false_alarm >= 1;
        result.metric = std::max(whole, alone);
    }
    if (hypothesis.has_part1 && (result.metric >= 1 || d_options.false_alarm >= 1)) {
        result.uci = Uci::from_bits(hypothesis.uci_bits, size);
        result.uci->csi_part2.resize(has_part2 ? size.csi_part2 : 0);
    }

    if (hypothesis.has_part1 && has_part2) {
        result.snr_db = to_db(measure_levels(receptions, patterns, snr).snr);
    } else {
        result.snr_db = to_db(measure_dmrs_levels(receptions, snr).snr);
    }
    const Offsets centre = d_tracker.centre();
    const double log_count = hypothesis.has_part1 ? d_decoder.log_count(has_part2) : 0;
    const bool is_sure = log_p + log_count < log_learning_level;
    const bool is_wide = receptions.front().hop->area.n_subcarriers > subcarriers_per_prb;
    if (result.detected() || (is_sure && !is_wide)) {
        const Offsets rest = measure_offsets(d_carrier, receptions, patterns, snr);
        result.timing_offset_s = centre.timing_s + rest.timing_s;
        result.cfo_hz = centre.frequency_hz + rest.frequency_hz;
        if (is_sure) {
            d_tracker.add({ result.timing_offset_s, result.cfo_hz });
        }
    } else if (const auto delay_s =
                   is_wide ? find_delay(receptions, log_learning_level) : std::nullopt) {
        d_tracker.add({ centre.timing_s + *delay_s, centre.frequency_hz });
    }
    return result;
}

} // namespace gr::pucch
