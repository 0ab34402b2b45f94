// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver/group.h"

#include "receiver/decision/code_test.h"
#include "receiver/noise/unlisted.h"
#include "receiver/separation/ramp_fit.h"
#include "receiver/tracking/code_offsets.h"


namespace gr::pucch {

namespace {

// Each round takes the users' values and presence from the round before. This bounds the
// cost.
constexpr int max_rounds = 3;

// The share of its power that a user has in its ramp, if it is half a prefix late.
constexpr float widest_spread = 0.4;

// The strongest member's ramps spoil the offsets of one with less than this share of its
// power.
constexpr float least_power_to_learn = 0.1;

// From the level of presence to a third of false_alarm, in nats. qa_crowded.py holds the
// rate.
constexpr float presence_in_leakage = 2;

// One measurement of an offset may be a fade.
constexpr double fewest_measurements = 4;

// With this many cells, the first round shows the noise well enough.
constexpr int ample_cells = 120;

// With fewer cells than this left over by the members, a slot may not show its noise.
constexpr int fewest_spare_cells = 3;

// The noise is as remembered if some neighbouring PRB or symbol has less than this many
// times its power.
constexpr float quiet_ratio = 3;

// One slot of a group. In a full PRB no user stands out against all the others, so it
// starts from everybody being present, and moves those who do not stand out to the noise.
class GroupDetector
{
public:
    GroupDetector(const Group& group,
                  const Roster& roster,
                  const Surroundings& surroundings,
                  Scratch& scratch)
        : d_group(group),
          d_roster(roster),
          d_surroundings(surroundings),
          d_scratch(scratch),
          d_n_members(static_cast<int>(group.members.size())),
          d_n_rx(surroundings.grids().n_rx),
          d_keeper(user(0)),
          d_choices(scratch.take<CodeChoice>(d_n_members)),
          d_is_present(scratch.take<bool>(d_n_members).data),
          d_log_p(scratch.take<float>(d_n_members).data)
    {
    }

    // False if the elements are void.
    bool read()
    {
        d_corrections = { d_keeper.gain,
                          d_keeper.noise.antenna_gains(),
                          common_offsets() };
        d_readouts =
            read_patches(d_group.patches, d_surroundings, d_corrections, d_scratch);
        d_keeper.gain = d_corrections.gain;
        d_models = d_scratch.take<CellModel>(d_readouts.size);
        for (int p = 0; p < d_models.size; ++p) {
            new (&d_models[p]) CellModel(d_readouts[p], d_scratch);
            d_n_cells += d_group.patches[p].hop->area.size();
        }
        return !d_readouts.empty();
    }

    void separate()
    {
        start();
        for (int round = 1;; ++round) {
            assume_choices();
            fit_noise(round == 1 ? 2 : 1);
            const bool was_coloured = d_is_coloured;
            if (round == 1 || d_is_coloured || d_n_cells < ample_cells) {
                whiten();
            }
            if (d_is_coloured &&
                !was_coloured) { // The choices so far were blinded, and this is once
                for (Readout& readout : d_readouts) {
                    find_other_users(readout.cells, false);
                }
                start();
                round = 0;
                continue;
            }
            Scratch scratch = d_scratch;
            weigh(scratch);
            if (d_doubtful[0] + d_doubtful[1] != 0 && d_known.dimensions == 0 &&
                lower_noise(d_models, evidence(), d_level)) {
                weigh(scratch);
            }
            if (!decide(round == 1, scratch) || round == max_rounds) {
                d_scratch = scratch;
                return;
            }
        }
    }

    void conclude()
    {
        std::optional<CodeOffsets> slopes;
        float most_power = 0;
        for (const CodeChoice& choice : d_choices) {
            most_power = std::max(most_power, choice.power);
        }
        const float to_snr = static_cast<float>(d_models.size) /
                             (d_level.plain_noise * static_cast<float>(d_n_cells));
        const float level = d_level.noise * residual_level();
        for (int i = 0; i < d_n_members; ++i) {
            UserState& member = user(i);
            Result& result = d_roster.results[d_group.members[i].user];
            const Verdict verdict = member.judge.judge(d_log_p[i]);
            if (result.occasion && result.metric > verdict.metric) {
                continue;
            }
            const float snr = d_choices[i].power * to_snr;
            member.in_group = { d_level.plain_noise / (d_keeper.gain * d_keeper.gain),
                                snr };
            Offsets offsets;
            if (verdict.is_detected || verdict.is_sure) {
                offsets = d_corrections.offsets +
                          (slopes ? *slopes : slopes.emplace(d_models, d_scratch))
                              .of(d_surroundings.carrier(), *d_choices[i].code);
            }
            if (verdict.is_sure &&
                d_choices[i].power > least_power_to_learn * most_power &&
                d_keeper.noise.is_trusted({ level, snr }, d_keeper.gain)) {
                member.offsets.add(offsets, d_models.front().map().area.n_symbols);
            }
            member.reporter.report(
                verdict, d_choices[i].uci_bits(), snr, offsets, result);
        }
        if (!d_is_coloured && d_n_cells >= ample_cells) {
            d_noise.level = level; // The first round took the best of the noise for users
        }
        // Where the memory alone has told users from noise, weak ones would teach it.
        if (d_known.dimensions == 0 ||
            d_noise.dimensions == static_cast<float>(d_n_cells)) {
            d_keeper.noise.learn(d_noise, d_n_rx, d_keeper.gain);
        }
    }

private:
    UserState& user(int i) const { return *d_roster.users[d_group.members[i].user]; }

    // The transform serves all members at once, so it is centred on their mean. That also
    // takes the common part out of their ramps.
    Offsets common_offsets() const
    {
        Offsets sum;
        double count = 0;
        for (int i = 0; i < d_n_members; ++i) {
            const OffsetTracker& tracker = user(i).offsets;
            sum = sum + Offsets{ tracker.count() * tracker.mean().timing_s,
                                 tracker.count() * tracker.centre().frequency_hz };
            count += tracker.count();
        }
        return count < fewest_measurements
                   ? Offsets{}
                   : Offsets{ sum.timing_s / count, sum.frequency_hz / count };
    }

    void start()
    {
        d_level = first_cell_noise(d_models);
        Scratch scratch = d_scratch;
        for (int p = 0; p < d_models.size; ++p) {
            d_evidence[p] =
                weigh_in_white_noise(d_models[p], least_noise(d_models), scratch);
        }
        choose_codes(d_group, evidence(), d_n_rx, d_choices.data);
        std::fill_n(d_is_present, d_n_members, true);

        if (d_n_cells - d_n_members * d_models.size >= fewest_spare_cells) {
            return;
        }
        // Twelve users in fading look like noise. Without a memory, the weakest stand for
        // it.
        const NoiseBelief belief = d_keeper.noise.belief(d_keeper.gain);
        if (belief.dimensions > 0 && d_surroundings.least_power_around(
                                         d_group.patches.front().hop->area,
                                         d_keeper.gain) < quiet_ratio * belief.power) {
            d_known = belief;
            d_level.noise = d_level.plain_noise = belief.power;
            return;
        }
        const auto energy_of = [](const CodeChoice& choice) {
            return choice.energies[0] + choice.energies[1];
        };
        for (int i = 0; i < d_n_members; ++i) {
            d_is_present[i] =
                std::count_if(
                    d_choices.begin(), d_choices.end(), [&](const CodeChoice& other) {
                        return energy_of(other) < energy_of(d_choices[i]);
                    }) > fewest_spare_cells;
        }
    }

    void assume_choices()
    {
        for (int p = 0; p < d_models.size; ++p) {
            const CellModel& model = d_models[p];
            for (std::size_t c = 0; c < model.map().covers.size(); ++c) {
                model.signals[c].present = model.signals[c].power = Row{};
            }
            for (int i = 0; i < d_n_members; ++i) {
                const Code::Place& place = d_choices[i].code->places[p];
                CellModel::Signals& signals = model.signals[place.cover];
                if (signals.present.real(place.shift) ==
                    0) { // Members may have a cell in common
                    signals.value.set(place.shift,
                                      { place.real[d_choices[i].value],
                                        place.imag[d_choices[i].value] });
                    signals.present.set_real(place.shift, d_is_present[i] ? 1 : 0);
                    signals.power.set_real(place.shift,
                                           d_is_present[i] ? d_choices[i].power : 0);
                }
            }
            model.cancel_flat_gains(d_level.safe.delay);
        }
    }

    // In a full symbol, the few cells that look absent are weak users and not noise.
    void fit_noise(int n_steps)
    {
        if (d_known.dimensions == 0 ||
            2 * std::count(d_is_present, d_is_present + d_n_members, true) <
                d_n_members) {
            for (int step = 0; step < n_steps; ++step) {
                d_level = fit_cell_noise(d_models, d_level);
            }
        }
    }

    // The noise stage's last step needs the residual, so it is taken here.
    void whiten()
    {
        Scratch scratch = d_scratch;
        Span<Scatter> scatters = scratch.list<Scatter>(d_models.size);
        bool has_room = d_known.dimensions == 0;
        for (const CellModel& model : d_models) {
            has_room &= scatters.push_back(model.scatter(d_level, scratch)).dimensions >
                        static_cast<float>(d_n_rx);
        }
        if (!d_is_coloured) {
            d_noise = measure_noise(scatters);
            d_is_coloured = has_room && d_noise.colour > d_keeper.noise.most_colour();
        }
        if (!d_is_coloured || !has_room) {
            return;
        }
        const Span<MatrixView> covariances = scratch.take<MatrixView>(d_models.size);
        for (int p = 0; p < d_models.size; ++p) {
            new (&covariances[p]) MatrixView(scatters[p].to_matrix(
                1 / scatters[p].dimensions, least_noise(d_models), scratch));
        }
        const Whitener whitener(covariances, scratch);
        for (int p = 0; p < d_models.size; ++p) {
            const Cells& cells = d_models[p].cells();
            whitener.apply(p, cells.values->data(), n_shifts * cells.map->n_rows());
            cells.measure_energies();
            d_models[p].cancel_flat_gains(d_level.safe.delay);
        }
        fit_noise(1);
    }

    void weigh(Scratch& scratch)
    {
        for (int p = 0; p < d_models.size; ++p) {
            d_evidence[p] = weigh_cells(d_models[p], d_level, d_doubtful[p], scratch);
        }
    }

    // Searches and tests. Returns whether another round would differ.
    bool decide(bool is_first, Scratch scratch)
    {
        const CodeChoice* before = scratch.copy_of(d_choices.data, d_n_members);
        choose_codes(d_group, evidence(), d_n_rx, d_choices.data);
        test_codes(
            d_choices, evidence(), d_n_rx, belief(), d_is_coloured, d_log_p, scratch);
        const auto was_doubtful = d_doubtful;
        bool has_changed = false;
        for (int i = 0; i < d_n_members; ++i) {
            const bool is_present = d_log_p[i] < log_presence_level(i) &&
                                    !(is_first && may_be_ramp(d_choices[i]));
            has_changed |=
                std::exchange(d_is_present[i], is_present) != is_present ||
                (is_present && d_choices[i].uci_bits() != before[i].uci_bits());
            if (!is_present) {
                note_doubts(d_group.members[i]);
            }
        }
        return has_changed || d_doubtful != was_doubtful;
    }

    // A weak user who is left in the residual would pass for more leakage where there is
    // some.
    float log_presence_level(int i) const
    {
        const Code::Place& place = d_choices[i].code->places[0];
        const bool is_in_leakage = d_evidence[0].covers[place.cover].variance.real(
                                       place.shift) > 2 * d_level.noise;
        return user(i).judge.log_presence_level() +
               (is_in_leakage ? presence_in_leakage : 0);
    }

    // One user's ramps look like many users who send its value, and then show no spread.
    bool may_be_ramp(const CodeChoice& choice) const
    {
        const Code::Place& place = choice.code->places[0];
        const CellModel& model = d_models[0];
        const Cover& cover = model.map().covers[place.cover];
        float leakage = 0;
        for (int i = 0; i < cover.n_rows; ++i) {
            leakage +=
                d_level.unseen.delay * model.by_delay[cover.rows[i]].real(place.shift) +
                d_level.unseen.doppler *
                    model.by_doppler[cover.rows[i]].real(place.shift);
        }
        return choice.power < widest_spread * leakage;
    }

    // The ramps are worth fitting only for a member who does not stand out of them.
    void note_doubts(const Group::Member& member)
    {
        for (int i = member.first_code; i < member.end_code; ++i) {
            for (int p = 0; p < d_models.size; ++p) {
                const Code::Place& place = d_group.codes[i].places[p];
                const float variance =
                    d_evidence[p].covers[place.cover].variance.real(place.shift);
                d_doubtful[p] |= variance > (1 + 2 * negligible_leakage) * d_level.noise
                                     ? 1U << place.cover
                                     : 0;
            }
        }
    }

    Span<const PatchEvidence> evidence() const
    {
        return { d_evidence.data(), d_models.size };
    }

    float residual_dimensions() const
    {
        return std::max(static_cast<float>(d_n_rx) *
                            (d_evidence[0].dimensions + d_evidence[1].dimensions),
                        0.5F);
    }

    // In units of the cells' noise.
    float residual_level() const
    {
        return (d_evidence[0].residual + d_evidence[1].residual) / residual_dimensions();
    }

    // In those units too.
    NoiseBelief belief() const
    {
        NoiseBelief belief = d_keeper.noise.belief(d_keeper.gain);
        belief.power /= d_level.noise;
        return d_known.dimensions > 0 ||
                       belief.admits(residual_level(), residual_dimensions())
                   ? belief
                   : NoiseBelief{};
    }

    const Group& d_group;
    const Roster& d_roster;
    const Surroundings& d_surroundings;
    Scratch& d_scratch;
    int d_n_members;
    int d_n_rx;
    UserState& d_keeper; // Of what is remembered about the patches: the first member

    Corrections d_corrections;
    Span<Readout> d_readouts;
    Span<CellModel> d_models;
    int d_n_cells = 0;
    CellNoise d_level;
    NoiseBelief d_known; // Only if the slot may not show its noise
    NoiseMeasurement d_noise;
    bool d_is_coloured = false;
    std::array<std::uint32_t, Code::max_hops>
        d_doubtful{}; // For each patch, a bit for each cover
    std::array<PatchEvidence, Code::max_hops> d_evidence{};

    // By member:
    Span<CodeChoice> d_choices;
    bool* d_is_present;
    float* d_log_p;
};

} // namespace

void detect_group(const Group& group,
                  const Roster& roster,
                  const Surroundings& surroundings,
                  Scratch scratch)
{
    GroupDetector detector(group, roster, surroundings, scratch);
    if (detector.read()) {
        detector.separate();
        detector.conclude();
        return;
    }
    for (const Group::Member& member : group.members) {
        if (Result& result = roster.results[member.user]; !result.occasion) {
            roster.users[member.user]->reporter.report_void(result);
        }
    }
}

} // namespace gr::pucch
