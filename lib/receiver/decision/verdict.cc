// SPDX-License-Identifier: GPL-3.0-or-later
// From a user's best hypothesis to its result.
#include "receiver/decision/significance.h"
#include "receiver/user_receiver.h"

namespace gr::pucch {
namespace {

constexpr float lowest_snr_db = -40;
// Offsets are learnt only from what noise does this rarely, or they would wander in long
// silences: ln(1e-6).
constexpr float log_learning_level = -13.8;
constexpr float log_two = 0.69314718F;

// This many DMRS elements measure the SNR well enough.
constexpr int ample_dmrs = 64;

float to_db(float snr) { return std::max(4.3429448F * std::log(snr), lowest_snr_db); }

// A threshold of p = 1 has no logarithm to divide by.
float relative_evidence(float log_p, float log_level)
{
    return log_p / std::min(log_level, -1e-3F);
}

bool has_ample_dmrs(Receptions receptions)
{
    return !receptions.front().hop->shape->constant_modulus &&
           receptions.size * receptions.front().hop->shape->n_dmrs >= ample_dmrs;
}

double mean_power(Receptions receptions)
{
    double energy = 0;
    int n_elements = 0;
    for (const Reception& reception : receptions) {
        energy += reception.energy;
        n_elements += reception.n_rx * reception.hop->shape->n_elements;
    }
    return energy / n_elements;
}

} // namespace

void UserReceiver::withdraw(Result& result)
{
    report(nullptr, false, result);
    result.timing_offset_s = result.cfo_hz = 0;
}

void UserReceiver::clear(Result& result)
{
    report(nullptr, false, result);
    result.occasion = false;
    result.snr_db = result.timing_offset_s = result.cfo_hz = result.metric = 0;
}

void UserReceiver::report(const std::uint8_t* uci_bits, bool has_part2, Result& result)
{
    if (uci_bits == nullptr) {
        if (result.uci) {
            d_spare = std::move(*result.uci);
            result.uci.reset();
        }
        return;
    }
    Uci& uci = result.uci ? *result.uci : result.uci.emplace(std::move(d_spare));
    const auto fill = [&](Bits& field, int count) {
        if (static_cast<int>(field.size()) != count) {
            field.resize(count);
        }
        if (count > 2) {
            std::copy_n(uci_bits, count, field.data());
        } else if (count > 0) { // Too few for a call to pay
            field.front() = uci_bits[0];
            field.back() = uci_bits[count - 1];
        }
        uci_bits += count;
    };
    fill(uci.harq_ack, d_size.harq_ack);
    fill(uci.sr, d_size.sr);
    fill(uci.csi_part1, d_size.csi_part1);
    fill(uci.csi_part2, has_part2 ? d_size.csi_part2 : 0);
}

void UserReceiver::conclude(const Measurement& measurement, Result& result)
{
    result.occasion = true;
    result.metric = relative_evidence(measurement.log_p, d_log_level);
    result.snr_db = std::max(measurement.snr_db, lowest_snr_db);
    d_power = measurement.power;
    const bool is_detected = result.metric >= 1 || !d_tests_dtx;
    report(is_detected ? measurement.uci_bits : nullptr, true, result);
    result.timing_offset_s = is_detected ? measurement.offsets.timing_s : 0;
    result.cfo_hz = is_detected ? measurement.offsets.frequency_hz : 0;
    if (measurement.log_p + d_log_count < log_learning_level) {
        d_tracker.add(measurement.offsets);
    }
}

void UserReceiver::conclude(const Finding& finding, Result& result, Scratch scratch)
{
    if (!ends_occasion()) {
        remember(finding.observation);
        clear(result);
        return;
    }
    if (finding.hypothesis) {
        const Observation all = with_history(finding.observation, scratch);
        judge(all[finding.hypothesis->option], finding, result, scratch);
    } else {
        clear(result);
        result.snr_db = lowest_snr_db;
    }
    result.occasion = true;
    if (d_history_memory) {
        forget();
    }
}

// Where a CRC stands guard, the threshold has room for a second test.
float UserReceiver::log_p_of(const Hypothesis& hypothesis, Fits fits, Scratch scratch)
{
    Tests& tests = d_tests[hypothesis.option];
    if (tests.quick) {
        const float log_p = tests.quick->log_p_value(fits, scratch);
        if (log_p < d_log_level + log_learning_level) {
            return log_p;
        }
    }
    return tests.whole.log_p_value(fits, scratch);
}

float UserReceiver::part1_metric(Receptions receptions,
                                 const Hypothesis& hypothesis,
                                 Scratch scratch) const
{
    const Coding& coding = d_decoder.coding(hypothesis.option);
    const Span<float> signs = scratch.take<float>(hypothesis.signs.size);
    std::copy_n(hypothesis.signs.data, signs.size, signs.data);
    for (const CodeBlock& block : coding.blocks) {
        if (block.part == 2) {
            for (const int position : block.positions) {
                signs[position] = 0;
            }
        }
    }
    const Fits fits = fit_signs(receptions, coding, signs.data, 0, scratch);
    const Spectrum spectrum = spectrum_of(fits, d_design_snr, scratch);
    const auto log_half =
        static_cast<float>(std::log(d_decoder.options().false_alarm / 2));
    return relative_evidence(log_p_value(spectrum, d_design_snr, scratch),
                             log_half - d_decoder.log_count(false));
}

void UserReceiver::follow_offsets(
    Receptions receptions, Fits fits, bool is_sure, Result& result, Scratch scratch)
{
    const Offsets centre = tracked_offsets();
    const bool is_wide = receptions.front().hop->area.n_subcarriers > subcarriers_per_prb;
    result.timing_offset_s = result.cfo_hz = 0;
    if (result.detected() || (is_sure && !is_wide)) {
        const Offsets rest = measure_offsets(d_carrier, fits, d_design_snr, scratch);
        result.timing_offset_s = centre.timing_s + rest.timing_s;
        result.cfo_hz = centre.frequency_hz + rest.frequency_hz;
        if (is_sure) {
            d_tracker.add({ result.timing_offset_s, result.cfo_hz });
        }
    } else if (is_wide) {
        const Fits dmrs =
            fits.front().is_on_dmrs() ? fits : fit_dmrs(receptions, scratch);
        if (const auto delay_s = find_delay(dmrs, log_learning_level, scratch)) {
            d_tracker.add({ centre.timing_s + *delay_s, centre.frequency_hz });
        }
    }
}

Fits UserReceiver::fit(Receptions receptions,
                       const Hypothesis& hypothesis,
                       Scratch& scratch) const
{
    const Coding& coding = d_decoder.coding(hypothesis.option);
    return hypothesis.has_part1
               ? fit_signs(receptions, coding, hypothesis.signs.data, 0, scratch)
               : fit_dmrs(receptions, scratch);
}

void UserReceiver::judge(Receptions receptions,
                         const Finding& finding,
                         Result& result,
                         Scratch scratch)
{
    const Hypothesis& hypothesis = *finding.hypothesis;
    const Fits fits =
        finding.fits.empty() ? fit(receptions, hypothesis, scratch) : finding.fits;
    // The spectrum of a finding covers this slot alone.
    const float log_p = finding.spectrum && !d_history_memory
                            ? log_p_value(*finding.spectrum, d_design_snr, scratch)
                            : log_p_of(hypothesis, fits, scratch);
    result.metric = relative_evidence(log_p, d_log_level);
    bool has_part2 = hypothesis.has_part2;
    if (d_size.csi_part2 > 0 && hypothesis.has_part1) {
        // Two ways to be detected, whole or by part 1 alone, share the false alarms.
        result.metric = has_part2 ? relative_evidence(log_p, d_log_level - log_two) : 0;
        if (result.metric < 1) {
            has_part2 &= !d_tests_dtx;
            result.metric = std::max<double>(
                result.metric, part1_metric(receptions, hypothesis, scratch));
        }
    }
    const bool is_detected = hypothesis.has_part1 && (result.metric >= 1 || !d_tests_dtx);
    report(is_detected ? hypothesis.uci_bits.data : nullptr, has_part2, result);

    const bool is_whole = hypothesis.has_part1 && has_part2;
    const float snr =
        hypothesis.dmrs_snr > 0 && (!is_whole || has_ample_dmrs(receptions))
            ? hypothesis.dmrs_snr
            : measure_levels(fits, usual_excess * d_design_snr, scratch).snr;
    result.snr_db = to_db(snr);
    d_power = mean_power(receptions) * snr / ((1.0 + snr) * d_gain * d_gain);

    const float log_count = hypothesis.has_part1 ? d_decoder.log_count(has_part2) : 0;
    follow_offsets(
        receptions, fits, log_p + log_count < log_learning_level, result, scratch);
}

} // namespace gr::pucch
