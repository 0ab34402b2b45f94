// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_acquisition.h"

namespace gr::pucch {
namespace {

// Levels of evidence, in nats. A frame has about e^14 distinct clocks, and noise lends
// one of them x nats with a chance of e^-(x + 4).
constexpr double confirming_level = 6; // One clock: e^-10 for each occasion
constexpr double candidate_level = 12; // Any clock: once in ten frames
constexpr double suspicion_level = 21; // Once in ten minutes
constexpr double locking_level = 30;   // Once in two months, and two occasions
constexpr double moving_level = 45;    // Three occasions
// A candidate that is this far behind the best is dropped.
constexpr double decisive_lead = 12;
constexpr std::size_t most_candidates = 64;
// With no clock to lose, one clear occasion does if no other comes within these frames.
constexpr int wait_for_second = 6;
// What a candidate keeps of its evidence from frame to frame, so that noise's die out.
constexpr double ageing = 0.99;

// Every search covers this many spacings each way. The rest of widest_cfo_hz takes seven
// times as long at 15 kHz, so it is searched when something has been found, which may be
// an alias, and now and then. Those counts share no factor with the standards' periods.
constexpr double near_cfo = 0.27;
constexpr int searches_per_wide = 7;
constexpr int searches_per_wide_after_lock = 31;

constexpr int refinements = 3;
// A reading continues a clock if it is within this many standard deviations.
constexpr double gate = 4;

double shift_duration_s(const Carrier& carrier)
{
    return 1 / (subcarriers_per_prb * carrier.scs_hz());
}

double own_time_s(const SlotClock& clock, double sample_time_s)
{
    return sample_time_s - clock.offset_s.at(sample_time_s - clock.offset_s.last());
}

void update(SlotClock& clock, const DmrsReading& reading)
{
    const double time_s = own_time_s(clock, reading.time_s);
    const double late_s = reading.offset_s.value - clock.offset_s.at(time_s);
    clock.offset_s.update(time_s,
                          { std::remainder(late_s, frame_s), reading.offset_s.variance });
    clock.cfo_hz.update(
        time_s,
        { reading.cfo_hz.value - clock.cfo_hz.at(time_s), reading.cfo_hz.variance });
}

// Whether the reading lies on the peak that the clock points at, or may have drifted to.
bool continues(const SlotClock& clock, const DmrsReading& reading)
{
    const Carrier& carrier = clock.timing->carrier();
    const double time_s = own_time_s(clock, reading.time_s);
    const double late_s =
        std::remainder(reading.offset_s.value - clock.offset_s.at(time_s), frame_s);
    const double drift_s = std::min(gate * clock.offset_s.deviation_at(time_s),
                                    carrier.symbol_duration_s() / 2);
    return std::abs(late_s) < drift_s + shift_duration_s(carrier) / 2 &&
           std::abs(reading.cfo_hz.value - clock.cfo_hz.at(time_s)) <
               gate * clock.cfo_hz.deviation_at(time_s) + 0.5 / reading.span_s;
}

} // namespace

DmrsAcquisition::DmrsAcquisition(const OfdmTiming& timing, const std::vector<User>& users)
    : d_timing(&timing),
      d_occasions(dmrs_occasions(timing.carrier(), users)),
      d_correlator(timing, d_occasions),
      d_meter(timing, d_occasions)
{
}

bool DmrsAcquisition::is_undecided() const
{
    return std::any_of(d_candidates.begin(), d_candidates.end(), [&](const Candidate& c) {
        return (d_previous ? c.support : c.standing) >= suspicion_level;
    });
}

void DmrsAcquisition::restart()
{
    d_candidates.clear();
    d_correlator.clear();
}

bool DmrsAcquisition::confirm(const SampleStore& store, SlotClock& clock, SlotCount first)
{
    if (is_undecided()) {
        return false;
    }
    const DmrsReading reading =
        d_meter.read(store, clock, first, DmrsMeter::Purpose::tracking);
    // In the wrong slot, short occasions still match now and then, but leave strays.
    if (reading.evidence < confirming_level ||
        (reading.has_stray && !reading.has_long_match)) {
        return false;
    }
    update(clock, reading);
    restart();
    return true;
}

// Numbered so that no slot of the window is negative.
SlotClock DmrsAcquisition::clock_at(double offset_s, double cfo_hz) const
{
    const double window_s = static_cast<double>(d_window) / d_timing->sample_rate();
    const double frames = std::floor((window_s - offset_s) / frame_s) - 1;
    return { d_timing, Ramp(offset_s + frames * frame_s), Ramp(cfo_hz) };
}

DmrsReading
DmrsAcquisition::read(const SlotClock& clock, DmrsMeter::Purpose purpose, double window_s)
{
    return d_meter.read(*d_store, clock, clock.first_from(d_window), purpose, window_s);
}

// A user on another cyclic shift looks like one of ours who is early or late. It gives
// itself away by fitting better when the FFT windows move towards its true symbols.
DmrsReading DmrsAcquisition::weigh(const SlotClock& clock)
{
    const DmrsReading reading = read(clock, DmrsMeter::Purpose::search);
    const double step_s = shift_duration_s(d_timing->carrier());
    for (const double window_s : { -step_s, step_s }) {
        if (reading.evidence > 0 &&
            read(clock, DmrsMeter::Purpose::search, window_s).evidence >
                1.05 * reading.evidence + 2) {
            d_stranger = reading.evidence > d_stranger.evidence ? reading : d_stranger;
            return {};
        }
    }
    return reading;
}

// Gauss-Newton steps, for as long as they help.
DmrsReading DmrsAcquisition::refine(const DmrsCorrelator::Peak& peak)
{
    SlotClock best = clock_at(peak.frame_start_s, peak.cfo_hz);
    SlotClock clock = best;
    double evidence = 0;
    for (int round = 0; round <= refinements; ++round) {
        const DmrsReading reading = read(clock, DmrsMeter::Purpose::tracking);
        if (!(reading.evidence > evidence)) {
            break;
        }
        evidence = reading.evidence;
        best =
            std::exchange(clock, clock_at(reading.offset_s.value, reading.cfo_hz.value));
    }
    return evidence > 0 ? weigh(best) : DmrsReading();
}

// Only peaks that explain more than any clock does are worth a look. A newcomer stands
// behind the best candidate by a little more than a tie can make up. True if there is
// one.
bool DmrsAcquisition::admit(double lowest_hz, double highest_hz)
{
    double explained = d_previous ? d_previous->reading.evidence : 0;
    double standing = 0;
    for (const Candidate& candidate : d_candidates) {
        if (candidate.age > 0) {
            explained = std::max(explained, candidate.reading.evidence);
            standing = std::max(standing, candidate.standing - 1.5 * decisive_lead);
        }
    }
    const std::size_t before = d_candidates.size();
    for (const auto& peak :
         d_correlator.search(lowest_hz, highest_hz, explained + candidate_level)) {
        const DmrsReading reading = refine(peak);
        if (reading.evidence == 0) {
            continue;
        }
        const auto is_same = [&](const Candidate& c) {
            return continues(c.clock, reading);
        };
        const auto other =
            std::find_if(d_candidates.begin(), d_candidates.end(), is_same);
        Candidate* same = d_previous && is_same(*d_previous) ? &*d_previous
                          : other != d_candidates.end()      ? &*other
                                                             : nullptr;
        if (same == nullptr) {
            d_candidates.push_back(
                { clock_at(reading.offset_s.value, reading.cfo_hz.value),
                  reading,
                  standing });
        } else if (reading.evidence > same->reading.evidence) {
            same->reading = reading;
        }
    }
    const double to_beat = d_previous ? d_previous->reading.support : 0;
    return std::any_of(d_candidates.begin() + static_cast<std::ptrdiff_t>(before),
                       d_candidates.end(),
                       [&](const Candidate& c) { return c.reading.support > to_beat; });
}

void DmrsAcquisition::look_for_more()
{
    double centre_hz = 0;
    double reach_hz = near_cfo * d_timing->carrier().scs_hz();
    const double widest_hz = std::max(widest_cfo_hz, reach_hz);
    if (d_previous) {
        const SlotClock& clock = d_previous->clock;
        const double time_s =
            clock.time_s(static_cast<double>(clock.first_from(d_window)));
        centre_hz = clock.cfo_hz.at(time_s);
        reach_hz = std::min(reach_hz, gate * clock.cfo_hz.deviation_at(time_s));
    }
    d_correlator.load(*d_store, d_window);
    const bool has_new = admit(centre_hz - reach_hz, centre_hz + reach_hz);
    const int per_wide = d_previous ? searches_per_wide_after_lock : searches_per_wide;
    const bool is_first = d_searches == 0 && !d_previous;
    if (++d_searches % per_wide == 0 || is_first || has_new) {
        admit(-widest_hz, widest_hz);
    }
}

// Enters the window's readings, and drops the candidates that they leave behind.
void DmrsAcquisition::settle()
{
    const double explained = d_previous ? d_previous->reading.support : 0;
    for (Candidate& candidate : d_candidates) {
        DmrsReading& reading = candidate.reading;
        // The cell's users share its frequency, so this is only the stranger's alias.
        if (reading.evidence < d_stranger.evidence &&
            std::abs(reading.cfo_hz.value - d_stranger.cfo_hz.value) >
                0.5 / d_stranger.span_s) {
            reading = {};
        }
        if (candidate.age++ == 0) {
            candidate.clock = clock_at(reading.offset_s.value, reading.cfo_hz.value);
            candidate.clock.start_tracking(own_time_s(candidate.clock, reading.time_s),
                                           reading.offset_s.variance,
                                           reading.cfo_hz.variance);
        } else if (reading.evidence > 0) {
            update(candidate.clock, reading);
        }
        if (reading.evidence > confirming_level) {
            d_correlator.clear();
        }
        candidate.standing = ageing * candidate.standing + reading.evidence;
        candidate.support = ageing * candidate.support + reading.support - explained;
    }
    std::stable_sort(
        d_candidates.begin(), d_candidates.end(), [](const auto& a, const auto& b) {
            return a.standing > b.standing;
        });
    std::vector<Candidate> kept;
    for (const Candidate& candidate : d_candidates) {
        if (candidate.standing > d_candidates.front().standing - decisive_lead &&
            candidate.support > 1 && kept.size() < most_candidates) {
            kept.push_back(candidate);
        }
    }
    d_candidates = std::move(kept);
}

bool DmrsAcquisition::has_won(const Candidate& candidate) const
{
    if (d_previous) {
        return candidate.support >= moving_level;
    }
    const bool is_last_window = d_store->end() < d_window + window_length();
    return candidate.support >= locking_level ||
           (candidate.standing >= locking_level &&
            (candidate.age > wait_for_second || is_last_window));
}

std::optional<Acquisition::Found> DmrsAcquisition::search(const SampleStore& store,
                                                          std::int64_t window,
                                                          const SlotClock* previous)
{
    d_store = &store;
    d_window = window;
    d_stranger = {};
    d_previous.reset();
    if (previous != nullptr) {
        d_previous = Candidate{ *previous, weigh(*previous) };
    }
    for (Candidate& candidate : d_candidates) {
        candidate.reading = weigh(candidate.clock);
    }
    look_for_more();
    settle();

    std::optional<Found> found;
    if (d_candidates.size() == 1 && has_won(d_candidates.front())) {
        const SlotClock& clock = d_candidates.front().clock;
        found = { clock, clock.first_from(window), false };
        restart();
    } else if (d_previous && d_previous->reading.evidence >= confirming_level &&
               !is_undecided()) {
        update(d_previous->clock, d_previous->reading);
        found = { d_previous->clock, d_previous->clock.first_from(window), true };
        d_correlator.clear();
    }
    return found;
}

} // namespace gr::pucch
