// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/judge.h"

#include "receiver/decision/threshold.h"

namespace gr::pucch {

namespace {

constexpr int quick_rank = 8;
constexpr float log_two = 0.69314718F;

// A threshold of p = 1 has no logarithm to divide by.
float relative_evidence(float log_p, float log_level)
{
    return log_p / std::min(log_level, -1e-3F);
}

} // namespace

Judge::Judge(Decoder& decoder)
    : d_log_count(decoder.log_count()),
      d_log_presence_level(static_cast<float>(std::log(
                               std::min(decoder.options().false_alarm / 20, 1e-3))) -
                           d_log_count),
      d_tests_dtx(decoder.options().false_alarm < 1),
      d_decoder(decoder)
{
}

void Judge::prepare(int n_rx)
{
    d_log_level = static_cast<float>(log_detection_level(d_decoder, n_rx));
    d_n_rx = n_rx;
    d_screen = Screen(d_decoder, n_rx, d_log_level);
    const float snr = d_decoder.design_snr(n_rx);
    d_tests.clear();
    for (int option = 0; option < d_decoder.n_options(); ++option) {
        const std::vector<const Hop*> hops = d_decoder.hops().of_occasion(option);
        d_tests.push_back({ { hops, n_rx, snr, INT32_MAX }, {} });
        const HopShape& first = *hops.front()->shape;
        if (d_decoder.has_crc() && !first.constant_modulus &&
            first.rank(snr) > quick_rank) {
            d_tests.back().quick.emplace(hops, n_rx, snr, quick_rank);
        }
    }
}

float Judge::log_level() const { return 1 / relative_evidence(1, d_log_level); }

Verdict Judge::judge(float log_p) const
{
    const float metric = relative_evidence(log_p, d_log_level);
    return {
        metric, metric >= 1 || !d_tests_dtx, true, log_p + d_log_count < log_sure_level
    };
}

float Judge::part1_metric(const Hypothesis& hypothesis,
                          Receptions receptions,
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
    const auto log_half =
        static_cast<float>(std::log(d_decoder.options().false_alarm / 2));
    return relative_evidence(log_p_value(fits, d_decoder.design_snr(d_n_rx), scratch),
                             log_half - d_decoder.log_count(false));
}

Verdict Judge::judge(const Hypothesis& hypothesis,
                     Receptions receptions,
                     Fits fits,
                     const NoiseBelief& belief,
                     Scratch scratch)
{
    // Where a CRC stands guard, the threshold has room for a second test.
    Tests& tests = d_tests[hypothesis.option];
    float log_p = tests.quick ? tests.quick->log_p_value(fits, belief, scratch) : 0;
    if (log_p >= d_log_level + log_sure_level) {
        log_p = tests.whole.log_p_value(fits, belief, scratch);
    }

    Verdict verdict{ relative_evidence(log_p, d_log_level), false, hypothesis.has_part2 };
    if (d_decoder.link().size().csi_part2 > 0 && hypothesis.has_part1) {
        // Two ways to be detected, whole or by part 1 alone, share the false alarms.
        verdict.metric =
            verdict.has_part2 ? relative_evidence(log_p, d_log_level - log_two) : 0;
        if (verdict.metric < 1) {
            verdict.has_part2 &= !d_tests_dtx;
            verdict.metric =
                std::max(verdict.metric, part1_metric(hypothesis, receptions, scratch));
        }
    }
    verdict.is_detected = hypothesis.has_part1 && (verdict.metric >= 1 || !d_tests_dtx);
    verdict.is_sure =
        log_p + (hypothesis.has_part1 ? d_decoder.log_count(verdict.has_part2) : 0) <
        log_sure_level;
    return verdict;
}

} // namespace gr::pucch
