# SPDX-License-Identifier: GPL-3.0-or-later
"""From an excerpt to a verdict: what is put right, what is wrong, or why nothing is heard."""

from __future__ import annotations

import collections
import contextlib
import math
from typing import Callable, NamedTuple

from ..places import cells_of, named_resources
from ..pucch_python import SyncLock
from . import alternatives, misfits
from .alternatives import Change
from .assumptions import Assumptions
from .contest import CHANGED_SHARE, SMALL_CFO_HZ, Contest, Entry, is_far_better
from .excerpt import Activity, Excerpt, activity_of
from .trial import Fit, Judge, cut_slots

# Fits are compared on this many clear detections, whose metrics add up to this. A search needs two
# frames, and takes about as long as the signal lasts.
_FEWEST_DETECTIONS = 6
_ENOUGH_SCORE = 150
_SHORTEST_CONTEST_S = 0.023
_LONGEST_CONTEST_S = 0.25
# An alternative that changes no bits still matters if it gains this much.
_GAIN = 1.25
# Each round mends one fault, and the timing.
_ROUNDS = 3
_OTHER_CODEWORDS = ("the users' DMRS is there, but not their codewords, which follow from rnti and "
                    "the size of the UCI")
_OTHER_SEQUENCES = ("there is a signal on the users' PRBs, but at no timing or frequency does it "
                    "have their sequences, which follow from cell_id and the resources")


class Finding(NamedTuple):
    text: str
    #: Whether the bits cannot be trusted.
    is_fault: bool = False


class Verdict(NamedTuple):
    #: With all that could be put right.
    assumed: Assumptions
    findings: tuple[Finding, ...] = ()
    #: If no user was heard under any alternative: what the samples hold instead.
    silence: str | None = None
    #: Whether the samples held more than noise.
    has_signal: bool = True
    #: Whether that signal explains any weak detections.
    weak_are_false: bool = False

    def tells_more_than(self, earlier: Verdict) -> bool:
        return self.silence is None or not earlier.has_signal or (
            self.weak_are_false and not earlier.weak_are_false)


def check(excerpt: Excerpt, assumed: Assumptions, may_correct: bool = True,
          is_thorough: bool = True, is_cancelled: Callable[[], bool] = lambda: False) -> Verdict:
    """Unless `is_thorough`, the alternatives are tried only if the assumptions give detections."""
    activity = activity_of(excerpt, assumed)
    if activity.start is None and (activity.is_zero or assumed.is_searching):
        return Verdict(assumed, (), _silence(activity, assumed), False)
    slots = cut_slots(excerpt, assumed)
    heard = Judge(assumed).fit(slots)
    if not heard.sure and (activity.start is None or not is_thorough):
        return Verdict(assumed, (), _silence(activity, assumed), activity.start is not None)

    part = _telling_part(excerpt, assumed, heard, activity, slots.lock)
    best, changes, has_lock, first = assumed, list[Change](), False, None
    for _ in range(_ROUNDS):
        contest = Contest(part, best, is_cancelled)
        winner, first = contest.run(), first or contest.base.fit
        has_lock |= contest.has_lock
        if not _matters(winner.fit, contest.base.fit):
            winner = contest.base
            break
        best, found = winner.assumed, list(winner.changes)
        if found and (rival := contest.rival_of(winner)) and rival.changes:
            found[-1] = found[-1]._replace(
                cause=f"either {found[-1].cause}, or {rival.changes[-1].cause}", is_cure=False,
                remedy=f"{found[-1].remedy} or {rival.changes[-1].remedy}")
        changes = [old for old in changes if all(old.overrules != new.overrules for new in found)]
        changes += found
        if not found or not all(change.is_cure for change in found):
            break
    if not winner.fit.sure and not heard.sure:
        if has_lock or misfits.users_who_only_echo(heard.reports, slots, assumed):
            cause = _OTHER_CODEWORDS if has_lock else _OTHER_SEQUENCES
            return Verdict(assumed, (), cause, weak_are_false=True)
        return Verdict(assumed, (), _silence(activity, assumed))

    assert first is not None
    changes += _new_search(winner, assumed, part)
    spoils_bits = winner.fit.share_lacking_in(first) > CHANGED_SHARE
    if not all(change.is_cure for change in changes):
        return _verdict(assumed, changes, may_correct, spoils_bits)
    frames = _frame_number(excerpt, best)
    verdict = _verdict(assumed, changes + frames, may_correct, spoils_bits or bool(frames))
    return verdict._replace(findings=(*verdict.findings, *_misfits(winner, part, has_lock),
                                      *_doubts(winner, part)))


def _telling_part(excerpt: Excerpt, assumed: Assumptions, heard: Fit, activity: Activity,
                  lock: SyncLock | None) -> Excerpt:
    """From the first signal on, and no longer than it takes to tell fits apart."""
    slot_length = assumed.carrier.slot_duration_s * assumed.input_rate
    longest = round(_LONGEST_CONTEST_S * assumed.input_rate)
    first = min(place for _, place in heard.sure) * slot_length if heard.sure else activity.start
    start = max(round((first or 0) - slot_length), 0)
    part = excerpt.between(start, start + longest)
    locked_s = lock.time_s - start / assumed.input_rate if lock else 0
    shortest = round((max(locked_s, 0) + _SHORTEST_CONTEST_S) * assumed.input_rate)
    if len(heard.sure) < _FEWEST_DETECTIONS and assumed.sync != "dmrs":
        with contextlib.suppress(ValueError):
            searching = assumed.replace(sync="dmrs", latency_s=0.0)
            heard, start = Judge(searching).fit(cut_slots(part, searching)), 0
    score = 0.0
    for count, ((_, place), report) in enumerate(heard.sure.items(), 1):
        score += report.metric
        if count >= _FEWEST_DETECTIONS and score >= _ENOUGH_SCORE:
            return part.between(0, max(round((place + 2) * slot_length) - start, shortest))
    return part


def _matters(fit: Fit, base: Fit) -> bool:
    return is_far_better(fit, base) and bool(fit.sure) and (
        fit.share_lacking_in(base) > CHANGED_SHARE or fit.score > _GAIN * base.score)


def _new_search(winner: Entry, before: Assumptions, part: Excerpt) -> list[Change]:
    found, lock = winner.assumed, winner.slots.lock
    if found.sync == before.sync or lock is None:
        return []
    if before.is_searching:
        causes = ["the signal has no beacon, but the users' DMRS is there" if found.sync == "dmrs"
                  else "the users' DMRS gives no lock, but a beacon is there"]
    else:
        slot_s, per_frame = found.carrier.slot_duration_s, found.carrier.slots_per_frame
        since_s = part.first_index / found.input_rate + lock.time_s - before.start_time_s
        slots_before = round(since_s / slot_s)
        late_us = 1e6 * (since_s - slots_before * slot_s)
        causes = [f"the timing is such that slot {(lock.slot - slots_before) % per_frame} starts "
                  f"{abs(late_us):.1f} us {'after' if late_us > 0 else 'before'} the first sample"]
    if abs(lock.cfo_hz) >= SMALL_CFO_HZ and all(change.is_cure for change in winner.changes):
        causes.append(f"and the frequency is {lock.cfo_hz:+.0f} Hz off")
        if abs(abs(lock.cfo_hz) / (500 * found.carrier.scs_khz) - 1) < 0.1:
            causes.append(f"which may be a half-subcarrier shift of "
                          f"{found.carrier.scs_khz / 2:g} kHz")
    return [Change(found, ", ".join(causes), f"--sync {found.sync}",
                   frozenset({"--sync", "--latency-us"}))]


def _frame_number(excerpt: Excerpt, assumed: Assumptions) -> list[Change]:
    """Users with a period of several frames show which frame is the first."""
    per_frame = assumed.carrier.slots_per_frame
    slow = {user.name: (period, user.resource.offset_slots)
            for user in assumed.scenario.listed_users
            if user.resource and per_frame % (period := user.resource.period_slots or 1)
            and user.resource.n_slots == 1}
    if assumed.is_searching or not slow:
        return []
    n_frames = min(math.lcm(per_frame, *(period for period, _ in slow.values())) // per_frame, 1024)
    hits = collections.Counter(
        frames for (name, _), report in Judge(assumed).fit(cut_slots(excerpt, assumed)).sure.items()
        if name in slow for frames in range(n_frames)
        if (report.slot + frames * per_frame - slow[name][1]) % slow[name][0] == 0)
    frames = max(range(n_frames), key=lambda count: hits[count])
    if hits[frames] < 1.25 * hits[0] + 2:
        return []
    first_slot = (assumed.first_slot + frames * per_frame) % (n_frames * per_frame)
    return [Change(assumed.replace(first_slot=first_slot),
                   f"by the periodic reports, the first slot is number {first_slot} of every "
                   f"{n_frames * per_frame}", f"--first-slot {first_slot}",
                   frozenset({"--first-slot"}))]


def _verdict(assumed: Assumptions, changes: list[Change], may_correct: bool,
             spoils_bits: bool) -> Verdict:
    """The changes build on each other, so they are made together or not at all."""
    if not changes:
        return Verdict(assumed)
    if may_correct and all(change.is_cure and not change.overrules & assumed.stated
                           for change in changes):
        best = changes[-1].assumed
        return Verdict(best, tuple(Finding(f"{change.cause}: decoding as with {change.remedy}")
                                   for change in changes))
    return Verdict(assumed, tuple(Finding(f"warning: {change.cause}: give {change.remedy}",
                                          spoils_bits) for change in changes))


def _misfits(winner: Entry, part: Excerpt, has_lock: bool) -> list[Finding]:
    names = misfits.users_who_only_echo(winner.fit.sure, cut_slots(part, winner.assumed),
                                        winner.assumed)
    if names and names >= {name for name, _ in winner.fit.sure}:
        return [Finding(f"warning: {_OTHER_CODEWORDS if has_lock else _OTHER_SEQUENCES}", True)]
    return [Finding(f"warning: the detections of '{name}' explain little of the signal on its "
                    "PRBs: another user is there, or its resource, rnti or UCI size is wrong")
            for name in sorted(names)]


def _doubts(winner: Entry, part: Excerpt) -> tuple[Finding, ...]:
    """Some compensations invert format 1's bits and leave no trace. That is worth a word unless
    the standard's compensation, or the recording's own, is in use."""
    assumed = winner.assumed
    if assumed.carrier.standard != "nr" or assumed.carrier.center_frequency_hz or \
            "compensation" in assumed.stated or \
            all(resource.format != "1" for _, resource
                in named_resources(assumed.carrier, assumed.scenario.listed_users)):
        return ()
    if assumed.center_hz:
        hz, text = assumed.center_hz, (
            "warning: the phase compensation that a real transmitter has at this frequency fits "
            "as well as none, and gives other bits: center_frequency_hz: 0 has to be true")
    elif "center_frequency_hz" in assumed.stated:
        return ()
    else:
        hz, text = alternatives.inverting_frequency_hz(assumed.timing), (
            "no carrier frequency is known, and a real transmitter's phase compensation could "
            "invert these bits unnoticed: give --frequency, or center_frequency_hz: 0 for none")
    other = assumed.with_carrier(center_frequency_hz=hz)
    fit = Judge(other).fit(cut_slots(part, other))
    is_in_doubt = not is_far_better(winner.fit, fit) and \
        fit.share_lacking_in(winner.fit) > CHANGED_SHARE
    return (Finding(text),) * is_in_doubt


def _silence(activity: Activity, assumed: Assumptions) -> str:
    if activity.is_zero:
        return "the samples are all zero"
    if activity.start is None:
        return "the samples hold only noise"
    carrier = assumed.carrier
    used = {prb for _, prb in cells_of(carrier, assumed.scenario.listed_users)}
    if used & activity.prbs:
        return _OTHER_SEQUENCES
    inside = sorted(activity.prbs & set(range(carrier.n_prb)))
    if not inside:
        return "there is a signal, but outside the carrier: see --frequency and --carrier-offset"
    return (f"there is a signal between PRBs {inside[0]} and {inside[-1]}, but none on the users' "
            "PRBs")
