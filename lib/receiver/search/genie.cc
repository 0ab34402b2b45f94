// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/search/genie.h"
#include "receiver/search/soft_bits.h"

namespace gr::pucch {
namespace {

class KnownChannel final : public Evidence
{
public:
    struct Match {
        double correlation = 0; // Re <Hx, y>
        double energy = 0;      // |Hx|^2

        double score() const { return 2 * correlation - energy; }
    };

    KnownChannel(Receptions receptions,
                 const ChannelEstimate* channels,
                 const Coding& coding,
                 float noise_power)
        : d_receptions(receptions),
          d_channels(channels),
          d_coding(coding),
          d_noise_power(noise_power)
    {
    }

    Match match(const float* signs, Scratch scratch) const
    {
        const auto patterns = patterns_of(d_receptions, d_coding, signs, scratch);
        Match sum;
        for (int i = 0; i < d_receptions.size; ++i) {
            const Reception& reception = d_receptions[i];
            const int size = reception.hop->area.size();
            for (int first = 0; first < reception.n_rx * size; first += size) {
                for (int k = 0; k < size; ++k) {
                    const gr_complex expected =
                        patterns[i][k] * d_channels[i].gains[first + k];
                    sum.correlation +=
                        (std::conj(expected) * reception.elements[first + k]).real();
                    sum.energy += std::norm(expected);
                }
            }
        }
        return sum;
    }

    void soft_bits(const float* /*signs*/, float* soft, Scratch scratch) override
    {
        write_soft_bits(d_receptions, d_coding, d_channels, d_noise_power, soft, scratch);
    }
    float score(const float* signs, Scratch scratch) override
    {
        return static_cast<float>(match(signs, scratch).score());
    }
    bool is_promising(Scratch /*scratch*/) override { return false; }

private:
    Receptions d_receptions;
    const ChannelEstimate* d_channels;
    const Coding& d_coding;
    float d_noise_power;
};

} // namespace

Genie::Genie(const Carrier& carrier, const User& user, const ReceiverOptions& options)
    : d_decoder(carrier, user.resource, user.size, options),
      d_known(d_decoder.n_options()),
      d_memory(d_pool.start())
{
}

Result Genie::detect(const SlotGrids& grids,
                     SlotCount slot,
                     const Gains& gains,
                     double noise_power)
{
    const Link& link = d_decoder.link();
    const int repetition = link.repetition(slot).value_or(Repetition{ -1, 0 }).index;
    if (repetition == 0) {
        d_known.assign(d_known.size(), {});
        d_memory = d_pool.start();
    }
    Result result;
    for (int option = 0; option < d_decoder.n_options(); ++option) {
        for (const Hop& hop : d_decoder.hops().in_slot(option, slot)) {
            d_known[option].receptions.push_back(receive(grids, hop, 1, d_memory));
            d_known[option].channels.push_back({ gains(hop, d_memory), 0 });
            result.occasion = repetition == link.resource().slot_count() - 1;
        }
    }
    if (result.occasion) {
        result.uci = decide(noise_power, d_memory);
    }
    return result;
}

std::optional<Uci> Genie::decide(double noise_power, Scratch scratch)
{
    const UciSize& size = d_decoder.link().size();
    std::optional<Hypothesis> best;
    KnownChannel::Match best_match;
    for (int option = 0; option < d_decoder.n_options(); ++option) {
        Known& known = d_known[option];
        if (known.receptions.empty()) {
            continue;
        }
        const Coding& coding = d_decoder.coding(option);
        KnownChannel evidence(
            { known.receptions.data(), static_cast<int>(known.receptions.size()) },
            known.channels.data(),
            coding,
            static_cast<float>(noise_power));
        const Hypothesis found =
            d_decoder.on_option(option,
                                list_search(coding,
                                            size.total(),
                                            evidence,
                                            { d_decoder.options().list_size, 1, true },
                                            scratch));
        if (const auto own = evidence.match(found.signs.data, scratch);
            !best || own.score() > best_match.score()) {
            best = found;
            best_match = own;
        }
    }
    if (!best || !best->has_part1) {
        return std::nullopt;
    }
    // In noise alone the correlation is Gaussian; the union bound covers the search.
    const double z = best_match.correlation / std::sqrt(best_match.energy * noise_power);
    const double log_p = z < 20 ? std::log(std::erfc(z) / 2) : -z * z;
    const double false_alarm = d_decoder.options().false_alarm;
    if (false_alarm < 1 &&
        !(log_p + d_decoder.log_count(best->has_part2) < std::log(false_alarm))) {
        return std::nullopt;
    }
    Uci uci = Uci::from_bits(Bits(best->uci_bits.begin(), best->uci_bits.end()), size);
    uci.csi_part2.resize(best->has_part2 ? size.csi_part2 : 0);
    return uci;
}

} // namespace gr::pucch
