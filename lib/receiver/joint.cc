// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/joint.h"
#include "receiver/significance.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr int max_rounds = 4;

double presence_level(const Member& member)
{
    return member.user->log_presence_level(*member.finding.hypothesis);
}

// In a full PRB no user stands out against all the others, so a search that starts from
// nobody would stay there. This starts from everybody, and moves the weakest to the noise
// until the weakest that is left stands out.
void eliminate_absent(JointModel& model, std::vector<Member>& members)
{
    model.fit_flat();
    std::vector<std::pair<double, std::size_t>> by_energy;
    std::vector<Spectrum> spectra(members.size());
    for (std::size_t i = 0; i < members.size(); ++i) {
        if (members[i].present) {
            spectra[i] = model.spectrum(i);
            double energy = 0;
            for (const auto& line : spectra[i].lines) {
                energy += line.energy;
            }
            by_energy.emplace_back(energy, i);
        }
    }
    std::sort(by_energy.begin(), by_energy.end());
    Spectrum pool = model.residual();
    auto left = static_cast<double>(by_energy.size());
    for (const auto& [energy, i] : by_energy) {
        const bool has_noise_sample = pool.dimensions > 0.5;
        pool.lines = spectra[i].lines;
        pool.energy += energy;
        pool.dimensions += static_cast<double>(pool.lines.size());
        // A mistake here would admit all who are left.
        if (has_noise_sample && log_p_value(pool, members[i].user->design_snr()) <
                                    presence_level(members[i]) - std::log(left)) {
            return;
        }
        members[i].present = false;
        --left;
    }
}

// Decodes a member again under the model. Returns whether it now counts as present, and
// sets `changed` if the model has to be fitted anew.
bool reconsider(const JointModel& model,
                std::size_t i,
                Member& member,
                bool may_change,
                bool& changed)
{
    Finding& finding = member.finding;
    finding.observation = model.cancelled(i);
    auto hypothesis = member.user->search(finding.observation);
    const bool differs = hypothesis && !(*hypothesis == *finding.hypothesis);
    if (differs && (may_change || !member.present)) {
        finding.hypothesis = std::move(hypothesis);
        changed |= member.present;
    }
    finding.spectrum = model.spectrum(i);
    // The evidence of a present member is for the hypothesis that was fitted.
    return (differs && member.present) ||
           log_p_value(*finding.spectrum, member.user->design_snr()) <
               presence_level(member);
}

} // namespace

void detect_together(const Group& group,
                     const SlotGrids& grids,
                     std::vector<Member>& members)
{
    JointModel model(group, grids, members);
    if (!model.is_usable()) {
        return;
    }
    std::vector<Observation> received;
    for (Member& member : members) {
        received.push_back(member.finding.observation);
        member.finding.hypothesis =
            member.user->search(received.back(), Focus::first_mode);
        member.present = member.finding.hypothesis.has_value();
    }
    eliminate_absent(model, members);

    bool changed = true;
    for (int round = 1; changed && round <= max_rounds; ++round) {
        changed = false;
        model.fit();
        for (std::size_t i = 0; i < members.size(); ++i) {
            Member& member = members[i];
            if (!member.finding.hypothesis) {
                continue;
            }
            if (model.has_present_neighbour(i)) {
                const bool present =
                    reconsider(model, i, member, round < max_rounds, changed);
                changed |= present != member.present;
                member.present = present;
            } else {
                const auto alone = member.user->search(received[i]);
                changed |= member.present && !(alone == member.finding.hypothesis);
                member.finding = { received[i], alone, {} };
            }
        }
    }
}

} // namespace gr::pucch
