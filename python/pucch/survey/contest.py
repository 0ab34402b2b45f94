# SPDX-License-Identifier: GPL-3.0-or-later
"""Tries the alternatives to a set of assumptions on an excerpt, and picks the simplest to fit."""

from __future__ import annotations

from typing import Any, Callable, Iterable, NamedTuple

import numpy as np

from . import alternatives
from .alternatives import Change
from .assumptions import Assumptions
from .excerpt import Excerpt
from .trial import Fit, Judge, Slots, cut_slots

# One fit is far better than another if it leads by this much, which is a clear detection, and by
# this share. Equal fits differ by little, since they see the same noise.
_LEAD = 4.0
_LEAD_SHARE = 0.03
#: Within this the receiver needs no help, and a phase compensation cannot pass for an offset.
SMALL_CFO_HZ = 100
#: An alternative matters if it changes more than this share of the detections.
CHANGED_SHARE = 0.05
_SWEPT_SLOTS = 6
_FIRST_FRAMES_S = 0.032


def is_far_better(first: Fit, second: Fit) -> bool:
    return first.score - second.score > max(_LEAD, _LEAD_SHARE * first.score)


class Entry(NamedTuple):
    assumed: Assumptions
    changes: tuple[Change, ...]
    slots: Slots
    fit: Fit

    @property
    def cfo_hz(self) -> float:
        return self.slots.lock.cfo_hz if self.slots.lock else 0.0


class Cancelled(Exception):
    pass


class Contest:
    def __init__(self, excerpt: Excerpt, assumed: Assumptions,
                 is_cancelled: Callable[[], bool] = lambda: False) -> None:
        self._excerpt, self._is_cancelled = excerpt, is_cancelled
        #: The simplest first. Only `base` keeps its grids.
        self.entries: list[Entry] = []
        #: Whether any search has found the users' DMRS, or a beacon.
        self.has_lock = False
        self.base = self._try(assumed, ())
        self.entries.append(self.base)

    def run(self) -> Entry:
        assumed = self.base.assumed
        searched = self._add_search(self.base, "dmrs") or self.base
        variants = [*alternatives.compensations(assumed), *alternatives.fewest_prbs(assumed)]
        if searched.slots.lock and abs(searched.cfo_hz) < SMALL_CFO_HZ and \
                searched.fit.share_lacking_in(self.base.fit) <= CHANGED_SHARE:
            self._add_all(variants)  # The signal is where it should be
            self.entries = [each for each in self.entries if each.assumed.sync == assumed.sync]
        else:
            self._explore([*variants, *alternatives.spectra(assumed)])
        if assumed.carrier.standard == "nr" and "compensation" not in assumed.stated:
            leader = self.winner()
            if not leader.fit.sure:  # The DMRS may fit where no codeword does
                leader = next((entry for entry in self.entries if entry.slots.lock), self.base)
            self._add_unknown_compensation(leader)
        return self.winner()

    def _explore(self, variants: list[Change]) -> None:
        assumed = self.base.assumed
        self._add_search(self.base, "beacon")
        if not assumed.is_searching:
            self._add_all(alternatives.half_subcarrier_offsets(assumed))
            self._add_slot_numbers(self.base)
        for change in variants:
            if entry := self._add(change.assumed, (change,)):
                self._add_search(entry, "dmrs")
                if not assumed.is_searching:
                    self._add_slot_numbers(entry)
        if not self.winner().fit.sure:
            self._add_sample_rates()

    def winner(self) -> Entry:
        top = max((entry.fit for entry in self.entries), key=lambda fit: fit.score)
        return min((entry for entry in self.entries if not is_far_better(top, entry.fit)),
                   key=lambda entry: (_cost(entry, self.base), -entry.fit.score))

    def rival_of(self, winner: Entry) -> Entry | None:
        """One that is as simple and fits as well, but gives other bits."""
        return next((entry for entry in self.entries
                     if _cost(entry, self.base) == _cost(winner, self.base)
                     and not is_far_better(winner.fit, entry.fit)
                     and winner.fit.share_lacking_in(entry.fit) > 0.1), None)

    def _try(self, assumed: Assumptions, changes: tuple[Change, ...],
             excerpt: Excerpt | None = None) -> Entry:
        if self._is_cancelled():
            raise Cancelled
        slots = cut_slots(excerpt or self._excerpt, assumed)
        self.has_lock |= slots.lock is not None
        return Entry(assumed, changes, slots, Judge(assumed).fit(slots))

    def _add(self, assumed: Assumptions, changes: tuple[Change, ...],
             excerpt: Excerpt | None = None) -> Entry | None:
        try:
            entry = self._try(assumed, changes, excerpt)
        except ValueError:  # These users allow no such search, say
            return None
        slots = entry.slots
        self.entries.append(entry._replace(
            slots=Slots(slots.counts, slots.starts_s, slots.grids[:0].copy(), slots.lock)))
        return entry

    def _add_all(self, changes: Iterable[Change]) -> None:
        for change in changes:
            self._add(change.assumed, (change,))

    def _add_slot_numbers(self, entry: Entry) -> None:
        for change in alternatives.slot_numbers(entry.assumed, entry.slots):
            self._add(change.assumed, (*entry.changes, change))

    def _add_search(self, entry: Entry, sync: str, excerpt: Excerpt | None = None) -> Entry | None:
        """A beacon that was found needs no other search, and one that is there shows at once."""
        if entry.assumed.sync == sync or entry.slots.lock:
            return None
        searching = entry.assumed.replace(sync=sync, latency_s=0.0)
        if sync == "beacon" and not self._has_beacon(searching):
            return None
        return self._add(searching, entry.changes, excerpt)

    def _first_frames(self, assumed: Assumptions) -> Excerpt:
        return self._excerpt.between(0, round(_FIRST_FRAMES_S * assumed.input_rate))

    def _has_beacon(self, assumed: Assumptions) -> bool:
        try:
            return cut_slots(self._first_frames(assumed), assumed).lock is not None
        except ValueError:  # No room for one
            return False

    def _add_sample_rates(self) -> None:
        for change in alternatives.sample_rates(self.base.assumed):
            short = self._first_frames(change.assumed)
            if entry := self._add(change.assumed, (change,), short):
                self._add_search(entry, "dmrs", short)

    def _add_unknown_compensation(self, leader: Entry) -> None:
        """It turns the symbols as a frequency offset does, but leaves the subcarriers in place.
        So it is looked for at the leader's timing, with no offset."""
        fixed, lock = leader.assumed, leader.slots.lock
        if lock:
            start_s = self._excerpt.first_index / fixed.input_rate + lock.time_s
            fixed = fixed.replace(sync="timed", first_slot=lock.slot, start_time_s=start_s,
                                  latency_s=0.0)
        elif fixed.is_searching:
            return
        slots = cut_slots(self._excerpt, fixed)
        heard = {report.slot for report in leader.fit.sure.values()}
        narrowness = [_narrowness(grids) for grids in slots.grids]
        ranked = sorted(range(len(slots.counts)),
                        key=lambda i: (slots.counts[i] not in heard, -narrowness[i]))
        chosen = sorted(ranked[:_SWEPT_SLOTS])
        if chosen:
            change = alternatives.unknown_compensation(leader.assumed, Slots(
                [slots.counts[i] for i in chosen], [slots.starts_s[i] for i in chosen],
                slots.grids[chosen]))
            self._add(change.assumed, (*leader.changes, change))
            if (sync := self.base.assumed.sync) != leader.assumed.sync:
                self._add(change.assumed.replace(sync=sync), (*leader.changes, change))


def _narrowness(grids: Any) -> float:
    """The strongest PRB over the mean, which is high for a PUCCH and low for noise or PUSCH."""
    size = np.nan_to_num(np.abs(grids), posinf=0).astype(float)
    prbs = size.reshape(*size.shape[:2], -1, 12).sum(axis=(0, 1, 3))
    return float(prbs.max() / prbs.mean()) if prbs.any() else 0.0


def _cost(entry: Entry, base: Entry) -> float:
    """How much has to be believed. A search is free to choose both timing and frequency, and a
    beacon also numbers the frames, which DMRS cannot."""
    search = 0 if entry.assumed.sync == base.assumed.sync else \
        1.25 if entry.assumed.sync == "beacon" else 1.5
    return search + sum(1 if change.is_cure else 3 for change in entry.changes)
