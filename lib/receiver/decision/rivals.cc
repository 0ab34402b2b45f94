// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/rivals.h"

#include "receiver/search/soft_bits.h"

namespace gr::pucch {
namespace {

// However strong the signal, 1 % of its bits may be wrong for reasons that the model
// lacks.
constexpr float surest = 4.6;

// Room for fading and for the errors of the channel estimate. qa_phone_receiver.py holds
// them.
constexpr float snr_margin = 4;
constexpr float information_margin = 0.8;

// In nats for each bit of QPSK, within 0.02.
float information_of(float snr) { return std::log(2.0F) * (1 - std::exp(-2 * snr / 3)); }

} // namespace

Support
support_of(const Attempt& attempt, const Decoder& decoder, float gain, Scratch scratch)
{
    const int n_rx = attempt.receptions.front().n_rx;
    const float design_snr = decoder.design_snr(n_rx);
    const Levels levels =
        measure_levels(attempt.fits, usual_excess * design_snr, scratch);
    const float snr = std::max(levels.snr, design_snr);
    Support support{ 0,
                     levels.noise / (gain * gain),
                     decoder.log_count(attempt.verdict.has_part2) };
    for (const auto& line : spectrum_of(attempt.fits, snr, scratch).lines) {
        support.signal += wiener_weight(snr * line.gain) * line.energy / levels.noise;
        support.penalty += static_cast<float>(n_rx) * std::log1p(snr * line.gain);
    }
    return support;
}

Support support_of(UserState& member)
{
    const auto n_rx = static_cast<float>(member.n_rx);
    Support support{ 0, member.in_group.noise, member.decoder.log_count() };
    for (const Hop* hop : member.decoder.hops().of_occasion(0)) {
        const float energy = member.in_group.snr * hop->shape->energy;
        support.signal += n_rx * energy;
        support.penalty += n_rx * std::log1p(energy);
    }
    return support;
}

bool is_likelier(const Support& a, const Support& b)
{
    const float noise = std::min(a.noise, b.noise);
    const auto log_likelihood = [&](const Support& own) {
        return own.signal * (noise > 0 ? own.noise / noise : 1) - own.penalty;
    };
    return log_likelihood(a) > log_likelihood(b);
}

Agreement agreement_of(const Attempt& attempt, const Decoder& decoder, Scratch scratch)
{
    const Coding& coding = decoder.coding(attempt.found.option);
    const Span<float> soft = scratch.take<float>(coding.n_bits());
    const float design_snr = decoder.design_snr(attempt.receptions.front().n_rx);
    WienerEvidence evidence(attempt.receptions, coding, design_snr, scratch);
    evidence.soft_bits(nullptr, soft.data, scratch);
    const float log_count = decoder.log_count(attempt.verdict.has_part2);
    const float snr = evidence.dmrs_levels().snr;
    Agreement sum{ -log_count, snr < 1 ? -HUGE_VALF : -log_count };
    for (int i = 0; i < soft.size; ++i) {
        if (const float sign = attempt.found.signs[i]; sign != 0) {
            const float favour = std::clamp(sign * soft[i], -surest, surest);
            sum.log_odds += std::log(2 / (1 + std::exp(-favour)));
        }
    }
    const auto n_decoded =
        soft.size - std::count(attempt.found.signs.begin(), attempt.found.signs.end(), 0);
    sum.least_log_odds += static_cast<float>(n_decoded) * information_margin *
                          information_of(snr / snr_margin);
    return sum;
}

} // namespace gr::pucch
