// SPDX-License-Identifier: GPL-3.0-or-later
#include "config/require.h"
#include "link/procedure.h"
#include "link/route.h"
#include "link/sender.h"

namespace gr::pucch {
namespace {

constexpr std::size_t max_links = 1024;

bool has_positive(const Bits& bits)
{
    return std::count(bits.begin(), bits.end(), 1) > 0;
}

// TS 38.213 9.2.6: HARQ-ACK comes before SR, and SR before CSI in the order of the
// reports.
int rank_of(const Pucch& pucch)
{
    return !pucch.uci.harq_ack.empty() ? 0
           : pucch.reports.empty()     ? 1
                                       : 2 + pucch.reports.front();
}

// An SR waits for its occasion, and a CSI report is sent in each of its own until another
// replaces it. A HARQ-ACK takes the first slot with room.
class PhoneSender final : public Sender
{
public:
    PhoneSender(const Carrier& carrier, const User& user) : Sender(carrier, user) {}

    void abandon() override { d_under_way.clear(); }
    bool is_idle() const override
    {
        return d_queue.empty() && d_under_way.empty() && d_slots_to_wait == 0;
    }
    bool may_start(SlotCount /*slot*/) const override { return d_under_way.empty(); }

private:
    struct UnderWay {
        Sent sent;
        std::shared_ptr<Link> link;
        SlotCount first_slot;
        int n_done = 0;
        bool has_gone_out = false;
    };

    const PucchConfig& config() const { return *d_user.config; }

    static void add_standing(const Request& request, Pending& pending)
    {
        const Uci& uci = request.uci;
        pending.sr.resize(std::max(pending.sr.size(), uci.sr.size()));
        std::transform(uci.sr.begin(),
                       uci.sr.end(),
                       pending.sr.begin(),
                       pending.sr.begin(),
                       std::bit_or<>());
        if (!uci.csi_part1.empty() || !uci.csi_part2.empty()) {
            pending.csi.resize(
                std::max<std::size_t>(pending.csi.size(), request.report + 1));
            pending.csi[request.report] = { {}, {}, uci.csi_part1, uci.csi_part2 };
        }
    }

    void check(const Request& request) override
    {
        require_range("report",
                      request.report,
                      0,
                      std::max(static_cast<int>(config().csi.size()) - 1, 0));
        Pending pending{ request.uci.harq_ack, request.dci, {}, 0, {} };
        add_standing(request, pending);
        validate(config(), pending);
        for (int slot = 0;
             slot < d_carrier.tdd_period_slots() && !pending.harq_ack.empty();
             ++slot) {
            try {
                if (carries_ack(
                        select(slot, { pending.harq_ack, pending.dci, {}, 0, {} }))) {
                    return;
                }
            } catch (const std::invalid_argument&) {
                if (d_carrier.standard == Standard::nr ||
                    !d_carrier.is_tdd()) { // There each subframe has its own limits
                    throw;
                }
            }
        }
        if (!pending.harq_ack.empty()) {
            throw std::invalid_argument(
                "no slot of the tdd pattern has a resource for this HARQ-ACK and DCI");
        }
    }

    void restart() override
    {
        d_links.clear();
        d_standing = {};
        d_slots_to_wait = 0;
        abandon();
    }

    std::vector<Pucch> select(SlotCount slot, const Pending& pending) const
    {
        return select_pucchs(
            d_carrier, config(), occasions_in(d_carrier, config(), slot), pending);
    }

    static bool carries_ack(const std::vector<Pucch>& pucchs)
    {
        return std::any_of(pucchs.begin(), pucchs.end(), [](const Pucch& pucch) {
            return rank_of(pucch) == 0;
        });
    }

    // Takes the SR and CSI out of the requests that are due.
    void take_standing(SlotCount slot)
    {
        for (auto request = d_queue.begin(); request != d_queue.end();) {
            if (is_due(*request, slot) &&
                request->uci.size().total() > request->uci.size().harq_ack) {
                add_standing(*request, d_standing);
                request->uci = { request->uci.harq_ack, {}, {}, {} };
                d_slots_to_wait = longest_period() + d_carrier.tdd_period_slots();
            }
            request =
                request->uci.size().total() == 0 ? d_queue.erase(request) : request + 1;
        }
    }

    int longest_period() const
    {
        int longest = 0;
        for (const SrConfig& sr : config().sr) {
            longest = std::max(longest, sr.period_slots);
        }
        for (const CsiReport& report : config().csi) {
            longest = std::max(longest, report.period_slots);
        }
        return longest;
    }

    Pending pending_in(const Offer& offered) const
    {
        Pending pending = offered.pending.value_or(Pending());
        add_standing({ { {}, d_standing.sr, {}, {} }, {}, {} }, pending);
        for (std::size_t i = 0; i < d_standing.csi.size(); ++i) {
            add_standing({ d_standing.csi[i], {}, {}, {}, static_cast<int>(i) }, pending);
        }
        return pending;
    }

    std::shared_ptr<Link> link_for(const Pucch& pucch)
    {
        const UciSize size = pucch.coded_uci().size();
        const Resource& resource = pucch.resource;
        Key key{ pucch.id.value_or(-1),
                 pucch.r_pucch.value_or(-1),
                 static_cast<int>(resource.format),
                 resource.start_symbol,
                 resource.n_prb,
                 resource.shortened ? 1 : 0,
                 size.harq_ack,
                 size.sr,
                 size.csi_part1,
                 size.csi_part2,
                 resource.n_slots,
                 resource.n_interlaced_prb,
                 resource.n_pucch,
                 resource.n_ports() };
        for (const auto* channels : { &resource.more_n_pucch, &resource.n_pucch_port1 }) {
            key.insert(key.end(), channels->begin(), channels->end());
        }
        if (d_links.size() > max_links) {
            d_links.clear();
        }
        std::shared_ptr<Link>& link = d_links[key];
        if (!link) {
            link = std::make_shared<Link>(d_carrier, resource, size);
        }
        return link;
    }

    // The first HARQ-ACK that is due and finds room takes the place of the one offered.
    void start(SlotCount slot, Pending pending)
    {
        std::vector<Pucch> pucchs;
        const bool is_busy =
            std::any_of(d_under_way.begin(), d_under_way.end(), [](const UnderWay& own) {
                return rank_of(own.sent.pucch) == 0;
            });
        const auto request =
            std::find_if(d_queue.begin(), d_queue.end(), [&](const Request& own) {
                return is_due(own, slot);
            });
        if (is_busy) { // No base station asks for a HARQ-ACK during another
            pending.harq_ack.clear();
        } else if (request != d_queue.end()) {
            Pending asked = pending;
            asked.harq_ack = request->uci.harq_ack;
            asked.dci = request->dci;
            try {
                pucchs = select(slot, asked);
            } catch (
                const std::invalid_argument&) { // Another subframe of LTE TDD takes it
                if (d_carrier.standard == Standard::nr || !d_carrier.is_tdd()) {
                    d_queue.erase(request);
                    throw;
                }
            }
            if (carries_ack(pucchs)) {
                d_queue.erase(request);
                pending = asked;
            }
        }
        if (!carries_ack(pucchs)) {
            pucchs = select(slot, pending);
        }
        for (const Pucch& pucch : pucchs) {
            d_under_way.push_back(
                { { pucch, static_cast<int>(pending.harq_ack.size()), pending.dci },
                  link_for(pucch),
                  slot });
            if (has_positive(pucch.uci.sr)) {
                forget_first_request(slot);
            }
        }
    }

    void forget_first_request(SlotCount slot)
    {
        for (std::size_t i = 0; i < d_standing.sr.size(); ++i) {
            if (config().sr[i].is_due(slot) && std::exchange(d_standing.sr[i], 0) != 0) {
                return;
            }
        }
    }

    // TS 38.213 9.2.6: among equals, the one that began first goes on.
    void send(SlotCount slot, Step& step)
    {
        std::stable_sort(d_under_way.begin(),
                         d_under_way.end(),
                         [](const UnderWay& a, const UnderWay& b) {
                             return rank_of(a.sent.pucch) < rank_of(b.sent.pucch);
                         });
        for (auto own = d_under_way.begin(); own != d_under_way.end();) {
            const Pucch& pucch = own->sent.pucch;
            if (has_room(d_carrier, pucch.resource, slot)) {
                Transmission sent = own->link->transmission(
                    pucch.coded_uci(),
                    slot,
                    { own->n_done++, static_cast<int>(slot - own->first_slot) });
                if (std::none_of(step.transmissions.begin(),
                                 step.transmissions.end(),
                                 [&](const Transmission& other) {
                                     return share_a_symbol(sent, other);
                                 })) {
                    step.transmissions.push_back(std::move(sent));
                    own->has_gone_out = true;
                }
            }
            const bool is_over = own->n_done == pucch.resource.slot_count();
            if (is_over && own->has_gone_out) {
                step.pucchs.push_back(own->sent);
            }
            own = is_over ? d_under_way.erase(own) : own + 1;
        }
    }

    void fill(SlotCount slot, const Offer& offered, Step& step) override
    {
        take_standing(slot);
        d_slots_to_wait = std::max(d_slots_to_wait - 1, 0);
        try {
            const Pending pending = pending_in(offered);
            validate(config(), pending);
            start(slot, pending);
        } catch (const std::invalid_argument& error) {
            step.dropped.emplace_back(error.what());
        }
        send(slot, step);
    }

    using Key = std::vector<int>;
    std::map<Key, std::shared_ptr<Link>> d_links;
    Pending d_standing;      // The SR and CSI of the requests so far
    int d_slots_to_wait = 0; // Until those have had their occasions
    std::vector<UnderWay> d_under_way;
};

} // namespace

std::unique_ptr<Sender> make_phone_sender(const Carrier& carrier, const User& user)
{
    return std::make_unique<PhoneSender>(carrier, user);
}

} // namespace gr::pucch
