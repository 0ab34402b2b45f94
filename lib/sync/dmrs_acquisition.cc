// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync/dmrs_acquisition.h"

namespace gr::pucch {
namespace {

// Levels of evidence, in nats. A frame has about e^14 distinct clocks, and noise lends
// one of them x nats with a chance of e^-(x + 4).
constexpr double confirming_level = 6; // One clock: e^-10 for each occasion
constexpr double candidate_level = 12; // Any clock: once in ten frames
constexpr double suspicion_level = 21; // Once in ten minutes
constexpr double locking_level = 30;   // Once in two months
// A candidate that is this far behind the best is dropped.
constexpr double decisive_lead = 12;
// A newcomer starts this far behind, so it needs locking_level to put the others out.
constexpr double handicap = locking_level - decisive_lead;
constexpr std::size_t most_candidates = 64;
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
    return std::any_of(d_candidates.begin(), d_candidates.end(), [](const Candidate& c) {
        return !c.is_previous && c.evidence >= suspicion_level;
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
    // In the wrong slot, format 0 still matches now and then, but leaves strays.
    const bool is_short = reading.span_s < 2.5 * d_timing->carrier().symbol_duration_s();
    if (reading.evidence < confirming_level || (is_short && reading.has_stray)) {
        return false;
    }
    update(clock, reading);
    restart();
    return true;
}

// Numbered so that no slot of the window is negative.
SlotClock
DmrsAcquisition::clock_at(std::int64_t window, double offset_s, double cfo_hz) const
{
    const double window_s = static_cast<double>(window) / d_timing->sample_rate();
    const double frames = std::floor((window_s - offset_s) / frame_s) - 1;
    return { d_timing, Ramp(offset_s + frames * frame_s), Ramp(cfo_hz) };
}

// A user on another cyclic shift looks like one of ours who is early or late. It gives
// itself away by fitting better when the FFT windows move towards its true symbols.
DmrsReading DmrsAcquisition::weigh(const SampleStore& store,
                                   std::int64_t window,
                                   const SlotClock& clock)
{
    const auto read = [&](double window_s) {
        return d_meter.read(
            store, clock, clock.first_from(window), DmrsMeter::Purpose::search, window_s);
    };
    const DmrsReading reading = read(0);
    const double step_s = shift_duration_s(d_timing->carrier());
    const double better = 1.05 * reading.evidence + 2;
    const bool is_another_user =
        reading.evidence > 0 &&
        (read(-step_s).evidence > better || read(step_s).evidence > better);
    return is_another_user ? DmrsReading() : reading;
}

// Gauss-Newton steps, for as long as they help.
DmrsReading DmrsAcquisition::refine(const SampleStore& store,
                                    std::int64_t window,
                                    const DmrsCorrelator::Peak& peak)
{
    SlotClock best = clock_at(window, peak.frame_start_s, peak.cfo_hz);
    SlotClock clock = best;
    double evidence = 0;
    for (int round = 0; round <= refinements; ++round) {
        const DmrsReading reading = d_meter.read(
            store, clock, clock.first_from(window), DmrsMeter::Purpose::tracking);
        if (!(reading.evidence > evidence)) {
            break;
        }
        evidence = reading.evidence;
        best = std::exchange(
            clock, clock_at(window, reading.offset_s.value, reading.cfo_hz.value));
    }
    return evidence > 0 ? weigh(store, window, best) : DmrsReading();
}

// Only peaks that explain more than any candidate does are worth a look. True if there is
// a new candidate.
bool DmrsAcquisition::admit(const SampleStore& store,
                            std::int64_t window,
                            double lowest_hz,
                            double highest_hz)
{
    double explained = 0;
    double standing = 0;
    for (const Candidate& candidate : d_candidates) {
        if (!candidate.is_new) {
            explained = std::max(explained, candidate.reading.evidence);
            standing = std::max(standing, candidate.standing);
        }
    }
    const auto peaks =
        d_correlator.search(lowest_hz, highest_hz, explained + candidate_level);
    const std::size_t before = d_candidates.size();
    for (const auto& peak : peaks) {
        const DmrsReading reading = refine(store, window, peak);
        if (reading.evidence == 0) {
            continue;
        }
        const auto same =
            std::find_if(d_candidates.begin(), d_candidates.end(), [&](const auto& c) {
                return continues(c.clock, reading);
            });
        if (same == d_candidates.end()) {
            d_candidates.push_back(
                { clock_at(window, reading.offset_s.value, reading.cfo_hz.value),
                  reading,
                  std::max(standing - handicap, 0.0),
                  0,
                  false,
                  true });
        } else if (reading.evidence > same->reading.evidence) {
            same->reading = reading;
        }
    }
    return d_candidates.size() > before;
}

void DmrsAcquisition::look_for_more(const SampleStore& store,
                                    std::int64_t window,
                                    const SlotClock* previous)
{
    double centre_hz = 0;
    double reach_hz = near_cfo * d_timing->carrier().scs_hz();
    const double widest_hz = std::max(widest_cfo_hz, reach_hz);
    int per_wide = searches_per_wide;
    if (previous != nullptr) {
        const SlotClock& clock = *previous;
        const double time_s = clock.time_s(static_cast<double>(clock.first_from(window)));
        centre_hz = clock.cfo_hz.at(time_s);
        reach_hz = std::min(reach_hz, gate * clock.cfo_hz.deviation_at(time_s));
        per_wide = searches_per_wide_after_lock;
    }
    d_correlator.load(store, window);
    const bool has_new = admit(store, window, centre_hz - reach_hz, centre_hz + reach_hz);
    const bool is_due = d_searches++ % per_wide == 0;
    if (has_new || is_due) {
        admit(store, window, -widest_hz, widest_hz);
    }
}

// Enters the window's readings, and drops the candidates that they leave behind.
void DmrsAcquisition::settle(std::int64_t window)
{
    for (Candidate& candidate : d_candidates) {
        const DmrsReading& reading = candidate.reading;
        if (std::exchange(candidate.is_new, false)) {
            candidate.clock =
                clock_at(window, reading.offset_s.value, reading.cfo_hz.value);
            candidate.clock.start_tracking(own_time_s(candidate.clock, reading.time_s),
                                           reading.offset_s.variance,
                                           reading.cfo_hz.variance);
        } else if (reading.evidence > 0) {
            update(candidate.clock, reading);
            d_correlator.clear();
        }
        const double kept = candidate.is_previous ? 1 : ageing;
        candidate.standing = kept * candidate.standing + reading.evidence;
        candidate.evidence = kept * candidate.evidence + reading.evidence;
    }
    std::stable_sort(
        d_candidates.begin(), d_candidates.end(), [](const auto& a, const auto& b) {
            return a.standing > b.standing;
        });
    std::vector<Candidate> kept;
    for (const Candidate& candidate : d_candidates) {
        const Candidate& best = d_candidates.front();
        const bool is_close = candidate.standing > best.standing - decisive_lead;
        if (candidate.is_previous
                ? is_close || best.evidence < locking_level
                : is_close && candidate.evidence > 1 && kept.size() < most_candidates) {
            kept.push_back(candidate);
        }
    }
    d_candidates = std::move(kept);
}

std::optional<Acquisition::Found> DmrsAcquisition::search(const SampleStore& store,
                                                          std::int64_t window,
                                                          const SlotClock* previous)
{
    if (previous != nullptr && d_candidates.empty()) {
        d_candidates.push_back({ *previous, {}, locking_level, locking_level, true });
    }
    for (Candidate& candidate : d_candidates) {
        candidate.reading = weigh(store, window, candidate.clock);
    }
    look_for_more(store, window, previous);
    settle(window);
    if (d_candidates.size() != 1) {
        return std::nullopt;
    }
    const Candidate last = d_candidates.front();
    if (last.is_previous ? last.reading.evidence < confirming_level
                         : last.evidence < locking_level) {
        return std::nullopt;
    }
    restart();
    return Found{ last.clock, last.clock.first_from(window), last.is_previous };
}

} // namespace gr::pucch
