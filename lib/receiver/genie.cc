// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/genie.h"
#include "receiver/list_search.h"
#include "receiver/soft_bits.h"

namespace gr::pucch {

Genie::Genie(const Carrier& carrier, const User& user, const ReceiverOptions& options)
    : d_options(options), d_decoder(carrier, user.resource, user.size, options)
{
}

Genie::Match Genie::match(std::size_t option, const std::vector<double>& signs) const
{
    const Known& known = d_known[option];
    const auto patterns = patterns_of(known.receptions, d_decoder.coding(option), signs);
    Match sum;
    for (std::size_t i = 0; i < patterns.size(); ++i) {
        const Matrix expected = patterns[i].asDiagonal() * known.gains[i];
        sum.correlation +=
            expected.reshaped().dot(known.receptions[i].elements.reshaped()).real();
        sum.energy += expected.squaredNorm();
    }
    return sum;
}

Hypothesis Genie::search(std::size_t option, double noise_power) const
{
    const Known& known = d_known[option];
    const Coding& coding = d_decoder.coding(option);
    const auto soft = [&](const std::vector<double>& signs) {
        std::vector<double> sum(signs.size());
        for (std::size_t i = 0; i < known.gains.size(); ++i) {
            add_soft_bits(
                known.receptions[i], coding, { known.gains[i], 0 }, noise_power, sum);
        }
        return sum;
    };
    const auto score = [&](const std::vector<double>& signs) {
        return match(option, signs).score();
    };
    return d_decoder.on_option(option,
                               list_search(coding,
                                           d_decoder.link().size().total(),
                                           { soft, score, 1, d_options.list_size }));
}

Result Genie::detect(const SlotGrids& grids,
                     SlotCount slot,
                     const std::function<Matrix(const Area&)>& gains,
                     double noise_power)
{
    const Link& link = d_decoder.link();
    const auto repetition = link.resource().repetition(slot);
    if (repetition == 0) {
        d_known.clear();
    }
    d_known.resize(link.options().size());
    Result result;
    std::optional<Hypothesis> best;
    Match best_match;
    for (std::size_t option = 0; option < d_known.size(); ++option) {
        for (const Hop& hop : d_decoder.hops(option, slot)) {
            d_known[option].receptions.push_back(
                { &hop, gather(grids, hop.area, hop.power) });
            d_known[option].gains.push_back(gains(hop.area));
            result.occasion = repetition == link.resource().n_slots - 1;
        }
        if (result.occasion && !d_known[option].gains.empty()) {
            Hypothesis found = search(option, noise_power);
            const Match own = match(option, found.signs);
            if (!best || own.score() > best_match.score()) {
                best = std::move(found);
                best_match = own;
            }
        }
    }
    if (!best || !best->has_part1) {
        return result;
    }
    // In noise alone the correlation is Gaussian; the union bound covers the search.
    const double z = best_match.correlation / std::sqrt(best_match.energy * noise_power);
    const double log_p = z < 20 ? std::log(std::erfc(z) / 2) : -z * z;
    if (d_options.false_alarm >= 1 ||
        log_p + d_decoder.log_count(best->has_part2) < std::log(d_options.false_alarm)) {
        result.uci = Uci::from_bits(best->uci_bits, link.size());
        result.uci->csi_part2.resize(best->has_part2 ? link.size().csi_part2 : 0);
    }
    return result;
}

} // namespace gr::pucch
