// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/site.h"
#include "link/signal.h"
#include "receiver/search/soft_bits.h"
#include "receiver/solo.h"

#include <numeric>

namespace gr::pucch {
namespace {

constexpr std::size_t max_codecs = 1024;

// A codeword that is likelier than random data by this many nats ends the search.
constexpr float decisive_odds = 14;

// It never needs more than 100 to 1, over all of a phone's payloads.
constexpr float ample_odds = 4.6;

// The first slot of a repetition has a signal if it explains this share of the slots'
// mean, or has this log p-value by itself.
constexpr float least_first_share = 0.25;
constexpr float first_slot_level = -7;

constexpr int short_code_bits = 32;
constexpr int short_payload_bits = 11;
constexpr std::size_t many_payloads = 4;

// A short code repeats every 32 bits. That shows in soft bits that were descrambled for
// the plan `taken`, if `other` has the right RNTI. Their energy then doubles, at the
// least.
bool repeats(const float* soft, const Plan& taken, const Plan& other)
{
    std::array<float, short_code_bits> sums{};
    std::array<float, short_code_bits> squares{};
    const auto count = static_cast<int>(other.scrambling.size());
    for (int first = 0; first + short_code_bits <= count; first += short_code_bits) {
        const std::uint8_t* a = &taken.scrambling[first];
        const std::uint8_t* b = &other.scrambling[first];
        for (int i = 0; i < short_code_bits; ++i) {
            sums[i] += soft[first + i] * static_cast<float>(1 - 2 * (a[i] ^ b[i]));
            squares[i] += soft[first + i] * soft[first + i];
        }
    }
    return std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0F) >
           1.8F * std::accumulate(squares.begin(), squares.end(), 0.0F);
}

float explained_by(Fits fits, float snr)
{
    float energy = 0;
    for (ModeFit& fit : fits) {
        for (int m = 0, rank = fit.extend(snr); m < rank; ++m) {
            energy += fit.energy(m) * wiener_weight(snr * fit.modes().list[m].power);
        }
    }
    return energy;
}

} // namespace

struct SiteState::Codec {
    Codec(const Carrier& carrier, const Payload& payload, const ReceiverOptions& options)
        : decoder(carrier, payload.resource, payload.size, options),
          judge(decoder),
          reporter(payload.size)
    {
    }

    Decoder decoder;
    Judge judge;
    Reporter reporter;
};

// One slot of one site.
class SiteState::Search
{
public:
    Search(SiteState& state, const SoloSlot& read, SlotCount slot, Scratch& scratch)
        : d_state(state),
          d_user(*state.d_user),
          d_observation(read.observation),
          d_by_slot(read.by_slot.front()),
          d_slot(slot),
          d_scratch(scratch)
    {
    }

    bool passes(float gate) { return gate >= 0 || log_p_of_dmrs(d_scratch) < gate; }
    bool is_decided() const { return d_best && d_log_odds > decisive_odds; }

    // The payload that the DMRS and one quick look point to. It is tried first, and
    // mostly ends the search.
    const Payload* likeliest(const Site& site)
    {
        const Coding& coding = d_user.decoder.coding(0);
        if (site.payloads.size() < many_payloads ||
            log_p_of_dmrs(d_scratch) > log_sure_level) {
            return nullptr;
        }
        Scratch scratch = d_scratch;
        const Receptions own = d_observation.front();
        float* soft = scratch.take<float>(coding.n_bits()).data;
        WienerEvidence(own, coding, d_user.decoder.design_snr(d_user.n_rx), scratch)
            .soft_bits(nullptr, soft, scratch);
        for (const Payload& payload : site.payloads) {
            if (payload.size.total() <= short_payload_bits &&
                repeats(soft, *own.front().hop->plan, *hops_for(payload).front().plan)) {
                return &payload;
            }
        }
        for (const Payload& payload : site.payloads) {
            Scratch rest = scratch;
            const Codec* codec = d_state.codec_of(payload);
            if (codec != nullptr && codec->decoder.has_crc() &&
                codec->decoder.decodes_at_once(scrambled_for(payload, rest).front(),
                                               codec->decoder.design_snr(d_user.n_rx),
                                               rest)) {
                return &payload;
            }
        }
        return nullptr;
    }

    void try_payload(const Payload& payload)
    {
        Codec* codec = d_state.codec_of(payload);
        if (codec == nullptr) {
            return;
        }
        Scratch scratch = d_scratch;
        const Observation observation = scrambled_for(payload, scratch);
        if (codec->judge.screen().rule_out(
                observation, d_user.noise.belief(d_user.gain), scratch)) {
            return;
        }
        const auto own =
            attempt(codec->decoder, codec->judge, d_user, observation, scratch);
        if (!own || !own->verdict.is_detected) {
            return;
        }
        const float log_p = own->verdict.metric * codec->judge.log_level();
        const float log_chance = log_p + codec->decoder.log_count(own->verdict.has_part2);
        const float metric = log_p / (codec->judge.log_level() + payload.log_share);
        if (metric < 1 || !begins_on_time(*own, *codec, scratch)) {
            return;
        }
        const Support support = support_of(*own, codec->decoder, d_user.gain, scratch);
        if (d_best && !is_likelier(support, d_support)) {
            return;
        }
        float log_odds = 0;
        if (!payload.is_told && !is_anonymous(payload.resource) &&
            log_p_of_dmrs(scratch) < 0) {
            const Agreement agreement = agreement_of(*own, codec->decoder, scratch);
            log_odds = agreement.log_odds;
            if (log_chance > log_p_of_dmrs(scratch) ||
                log_odds <
                    std::min(agreement.least_log_odds, ample_odds - payload.log_share)) {
                return;
            }
        }
        d_best = own;
        d_best->verdict.metric = metric;
        d_payload = &payload;
        d_log_chance = log_chance;
        d_log_odds = log_odds;
        d_support = support;
        d_scratch = scratch;
    }

    std::optional<Detection> conclude(const Site& site, const NoiseMeasurement& noise)
    {
        if (!d_best) {
            d_user.noise.learn(noise, d_user.n_rx, d_user.gain);
            return std::nullopt;
        }
        Codec& codec = *d_state.codec_of(*d_payload);
        const int elapsed =
            d_user.decoder.link().repetition(d_slot).value_or(Repetition{}).elapsed;
        Detection found{
            &site, d_payload, {}, d_log_chance, d_support, d_slot - elapsed
        };
        d_state.d_offsets = d_user.offsets;
        pucch::conclude(*d_best,
                        codec.decoder,
                        noise,
                        d_user,
                        codec.reporter,
                        found.result,
                        d_scratch);
        std::swap(d_state.d_offsets, d_user.offsets);
        return found;
    }

private:
    const std::vector<Hop>& hops_for(const Payload& payload)
    {
        return d_state.d_scramblings
            .try_emplace(payload.resource.rnti,
                         d_user.decoder.carrier(),
                         payload.resource,
                         payload.size)
            .first->second.in_slot(0, d_slot);
    }

    // The same elements, as hops of the payload's RNTI.
    Observation scrambled_for(const Payload& payload, Scratch& scratch)
    {
        const Receptions own = d_observation.front();
        if (payload.resource.rnti == d_user.decoder.link().resource().rnti) {
            return d_observation;
        }
        const std::vector<Hop>& hops = hops_for(payload);
        const Receptions receptions{ scratch.copy_of(own.data, own.size), own.size };
        for (Reception& reception : receptions) {
            reception.hop = &*std::find_if(hops.begin(), hops.end(), [&](const Hop& hop) {
                return hop.symbols->shares_channel(*reception.hop->symbols);
            });
        }
        return { scratch.copy_of(&receptions, 1), 1 };
    }

    float log_p_of_dmrs(Scratch scratch)
    {
        if (!d_log_p_of_dmrs) {
            const Receptions receptions = d_observation.front();
            const bool has_dmrs =
                !receptions.empty() &&
                std::all_of(receptions.begin(),
                            receptions.end(),
                            [](const Reception& hop) { return hop.dmrs_dimensions > 0; });

            const Fits fits = has_dmrs ? fit_dmrs(receptions, scratch) : Fits();
            d_log_p_of_dmrs =
                has_dmrs
                    ? log_p_value(fits, d_user.decoder.design_snr(d_user.n_rx), scratch)
                    : 0;
        }
        return *d_log_p_of_dmrs;
    }

    // An occasion that begins too early has most of a repetition too, but not in its
    // first slot or sub-slot.
    bool begins_on_time(const Attempt& own, Codec& codec, Scratch scratch) const
    {
        Decoder& decoder = codec.decoder;
        const Resource& resource = decoder.link().resource();
        if (resource.n_slots == 1) {
            return true;
        }
        if (d_by_slot.size != static_cast<int>(decoder.hops().of_occasion(0).size())) {
            return false;
        }
        const Fits all =
            d_observation.front().data == d_by_slot.data
                ? own.fits
                : fit_signs(
                      d_by_slot, decoder.coding(0), own.found.signs.data, 0, scratch);
        const Fits first{ all.data, all.size / resource.n_slots };
        const float snr = decoder.design_snr(d_user.n_rx);
        return explained_by(first, snr) * static_cast<float>(resource.n_slots) >
                   least_first_share * explained_by(all, snr) ||
               log_p_value(first, snr, scratch) < first_slot_level;
    }

    SiteState& d_state;
    UserState& d_user;
    Observation d_observation;
    Receptions d_by_slot;
    SlotCount d_slot;
    Scratch& d_scratch;
    std::optional<float> d_log_p_of_dmrs;

    std::optional<Attempt> d_best;
    const Payload* d_payload = nullptr;
    float d_log_chance = 0;
    float d_log_odds = 0; // Against random data
    Support d_support;
};

SiteState::SiteState(const Carrier& carrier,
                     const Site& site,
                     const ReceiverOptions& options)
    : d_offsets(carrier)
{
    const Payload& first = site.payloads.front();
    UciSize size = first.size;
    size.csi_part2 = 0; // Part 1 alone always fits
    d_user = std::make_shared<UserState>(carrier, first.resource, size, options);
}

void SiteState::prepare(const Site& site, int n_rx)
{
    if (std::exchange(d_user->n_rx, n_rx) != n_rx) {
        d_user->noise = {};
        d_user->repetitions.forget();
        d_codecs.clear();
        if (is_anonymous(site.place)) {
            d_user->judge.prepare(n_rx);
        }
    }
    for (const Payload& payload : site.payloads) {
        if (!payload.is_late) {
            codec_of(payload);
        }
    }
}

SiteState::Codec* SiteState::codec_of(const Payload& payload)
{
    const auto [entry, is_new] = d_codecs.try_emplace({ payload.resource.rnti,
                                                        payload.size.csi_part1,
                                                        payload.size.csi_part2,
                                                        payload.resource.max_code_rate });
    if (is_new) {
        try {
            entry->second = std::make_shared<Codec>(
                d_user->decoder.carrier(), payload, d_user->decoder.options());
            entry->second->judge.prepare(d_user->n_rx);
        } catch (const std::invalid_argument&) { // Part 2 does not fit beside part 1
            entry->second.reset();
        }
    }
    return entry->second.get();
}

std::optional<Detection> SiteState::search(const Site& site,
                                           const Solo& solo,
                                           const Surroundings& surroundings,
                                           SlotCount slot,
                                           const Gates& gates,
                                           Scratch scratch)
{
    const SoloSlot read = read_solo(solo, *d_user, surroundings, slot, scratch);
    if (read.observation.empty()) {
        return std::nullopt;
    }
    if (d_codecs.size() > max_codecs) {
        d_codecs.clear();
    }
    Search search(*this, read, slot, scratch);
    const Payload* first = search.likeliest(site);
    if (first != nullptr) {
        search.try_payload(*first);
    }
    for (const Payload& payload : site.payloads) {
        if (!search.is_decided() && &payload != first &&
            (payload.is_told || is_anonymous(site.place) ||
             search.passes(payload.is_late ? gates.late : gates.early))) {
            search.try_payload(payload);
        }
    }
    return search.conclude(site, read.noise);
}

void SiteState::confirm() { d_user->offsets = d_offsets; }

std::optional<Detection>
SiteState::take(const Site& site, const Result& result, SlotCount slot)
{
    d_offsets = d_user->offsets;
    const Payload& payload = site.payloads.front();
    const double log_p = result.metric * d_user->judge.log_level();
    const double metric = log_p / (d_user->judge.log_level() + payload.log_share);
    if (!result.uci || metric < 1) {
        return std::nullopt;
    }
    Detection found{ &site,
                     &payload,
                     result,
                     static_cast<float>(log_p) + d_user->decoder.log_count(),
                     support_of(*d_user),
                     slot };
    found.result.metric = metric;
    return found;
}

} // namespace gr::pucch
