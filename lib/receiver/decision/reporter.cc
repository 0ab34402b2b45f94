// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/reporter.h"

namespace gr::pucch {

namespace {

constexpr float least_snr = 1e-4;

} // namespace

Reporter::Reporter(const UciSize& size) : d_size(size)
{
    for (const UciField& field : uci_fields) {
        (d_spare.*field.bits).reserve(size.*field.count);
    }
}

void Reporter::take_bits(Result& result)
{
    if (result.uci) {
        d_spare = std::move(*result.uci);
        result.uci.reset();
    }
}

void Reporter::put_bits(const std::uint8_t* uci_bits, bool has_part2, Result& result)
{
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

void Reporter::report_nothing(Result& result)
{
    take_bits(result);
    result.occasion = false;
    result.snr_db = result.timing_offset_s = result.cfo_hz = result.metric = 0;
}

void Reporter::report_void(Result& result) { report({}, nullptr, 0, {}, result); }

void Reporter::report(const Verdict& verdict,
                      const std::uint8_t* uci_bits,
                      float snr,
                      const Offsets& offsets,
                      Result& result)
{
    verdict.is_detected ? put_bits(uci_bits, verdict.has_part2, result)
                        : take_bits(result);
    result.occasion = true;
    result.metric = verdict.metric;
    result.snr_db = snr > least_snr ? 4.3429448F * std::log(std::min(snr, max_snr)) : -40;
    result.timing_offset_s = verdict.is_detected ? offsets.timing_s : 0;
    result.cfo_hz = verdict.is_detected ? offsets.frequency_hz : 0;
}

} // namespace gr::pucch
