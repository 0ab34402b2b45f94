// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/decision/significance.h"
#include "receiver/separation/joint_model.h"

#include <algorithm>

namespace gr::pucch {
namespace {

constexpr int max_rounds = 4;

float presence_level(const Member& member)
{
    return member.user().log_presence_level(*member.finding.hypothesis);
}

// In a full PRB no user stands out against all the others, so a search that starts from
// nobody would stay there. This starts from everybody, and moves the weakest to the noise
// until the weakest that is left stands out.
void eliminate_absent(JointModel& model, Span<Member> members, Scratch scratch)
{
    struct Entry {
        float energy;
        int member;
        Span<Spectrum::Line> lines;
    };
    model.fit_flat();
    Span<Entry> entries = scratch.list<Entry>(members.size);
    for (int i = 0; i < members.size; ++i) {
        if (members[i].present) {
            Entry& entry = entries.push_back({ 0, i, model.spectrum(i, scratch).lines });
            for (const auto& line : entry.lines) {
                entry.energy += line.energy;
            }
        }
    }
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
        return std::pair(a.energy, a.member) < std::pair(b.energy, b.member);
    });
    Spectrum pool = model.residual();
    int left = entries.size;
    for (const auto& [energy, i, lines] : entries) {
        const bool has_noise_sample = pool.dimensions > 0.5;
        pool.lines = lines;
        pool.energy += energy;
        pool.dimensions += static_cast<float>(lines.size);
        // A mistake here would admit all who are left.
        if (has_noise_sample &&
            log_p_value(pool, members[i].user().design_snr(), scratch) <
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
                int i,
                Member& member,
                bool may_change,
                bool& changed,
                Scratch& scratch)
{
    Finding& finding = member.finding;
    finding.observation = model.cancelled(i, scratch);
    const auto hypothesis =
        finding.hypothesis->is_clear && member.present && model.is_among_strongest(i)
            ? finding.hypothesis
            : member.user().search(finding.observation, Focus::all_modes, scratch);
    const bool differs = hypothesis && !(*hypothesis == *finding.hypothesis);
    if (hypothesis && (!differs || may_change || !member.present)) {
        finding.hypothesis = hypothesis;
        changed |= differs && member.present;
    }
    finding.spectrum = model.spectrum(i, scratch);
    // The evidence of a present member is for the hypothesis that was fitted.
    return (differs && member.present) ||
           log_p_value(*finding.spectrum, member.user().design_snr(), scratch) <
               presence_level(member);
}

} // namespace

void detect_together(const Group& group,
                     const SlotGrids& grids,
                     Span<Member> members,
                     Scratch& scratch,
                     Scratch workspace)
{
    JointModel model(group, grids, members, workspace);
    if (!model.is_usable()) {
        return;
    }
    Span<Observation> received = scratch.list<Observation>(members.size);
    for (Member& member : members) {
        member.finding.hypothesis = member.user().search(
            received.push_back(member.finding.observation), Focus::first_mode, scratch);
        member.present = member.finding.hypothesis.has_value();
    }
    eliminate_absent(model, members, scratch);

    bool changed = true;
    for (int round = 1; changed && round <= max_rounds; ++round) {
        changed = false;
        if (round > 1 ||
            !std::all_of(members.begin(), members.end(), std::mem_fn(&Member::present))) {
            model.fit_flat();
        }
        model.fit_spread();
        for (int i = 0; i < members.size; ++i) {
            Member& member = members[i];
            if (!member.finding.hypothesis) {
                continue;
            }
            if (model.has_present_neighbour(i)) {
                const bool present =
                    reconsider(model, i, member, round < max_rounds, changed, scratch);
                changed |= present != member.present;
                member.present = present;
            } else {
                const auto alone =
                    member.user().search(received[i], Focus::all_modes, scratch);
                changed |= member.present && !(alone == member.finding.hypothesis);
                member.finding = { received[i], alone, {} };
            }
        }
    }
}

} // namespace gr::pucch
