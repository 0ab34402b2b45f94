# SPDX-License-Identifier: GPL-3.0-or-later
"""From detections to what was sent: which to believe, which to measure, and their ideal signals."""

from __future__ import annotations

import collections
import statistics
from dataclasses import dataclass
from typing import Iterable, Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..places import channels_of, modulated_uci
from ..pucch_python import Carrier, OfdmTiming, PlanSymbol, Uci, modulate, plan
from .capture import Detection

# Noise reaches a metric of m with probability false_alarm ** m: here once in a million at 1 %.
SURE_METRIC = 3.0
# A weak user's metrics straddle that, and its best occasions alone would flatter it. So once it
# has a few sure detections, the others count too, down to this far below their median SNR.
_FEWEST_SURE = 3
_WEAKER_DB = 6.0
# A user who is detected this often is there, whatever the metrics: false alarms are far rarer.
_FEWEST_REGULAR = 10
_REGULAR_SHARE = 0.25

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Hop:
    """Consecutive symbols on the same PRBs."""
    plan: list[PlanSymbol]

    @property
    def symbols(self) -> range:
        return range(self.plan[0].symbol, self.plan[-1].symbol + 1)

    @property
    def prbs(self) -> range:
        return range(self.plan[0].start_prb, self.plan[0].start_prb + self.plan[0].n_prb)

    @property
    def subcarriers(self) -> slice:
        return slice(12 * self.prbs.start, 12 * self.prbs.stop)

    @property
    def elements(self) -> tuple[slice, slice]:
        """Its index in a slot's grid."""
        return slice(self.symbols.start, self.symbols.stop), self.subcarriers


@dataclass(frozen=True, eq=False)
class Transmission:
    """One slot of a detected occasion, which begins at sample `start`."""
    detection: Detection
    slot: int
    start: int

    @property
    def is_decoded(self) -> bool:
        """False if CSI part 2 failed, which leaves the ideal signal unknown."""
        uci = self.detection.result.uci
        return uci is not None and len(uci.csi_part2) == self.detection.user.size.csi_part2

    @property
    def _uci(self) -> Uci:
        uci = modulated_uci(self.detection.result)
        assert uci is not None
        if self.is_decoded:
            return uci
        return Uci(**{**uci.to_dict(), "csi_part2": [0] * self.detection.user.size.csi_part2})

    def hops(self, carrier: Carrier) -> list[Hop]:
        """Of the first antenna port."""
        symbols = plan(carrier, self.detection.user.resource, self.slot, self._uci).symbols
        return [Hop(run) for run in channels_of(symbols) if run[0].port == 0]

    def ideal(self, carrier: Carrier) -> NDArray[np.complex64]:
        return modulate(carrier, self.detection.user.resource, self.slot, self._uci)


def transmissions_of(carrier: Carrier, detection: Detection,
                     timing: OfdmTiming) -> list[Transmission]:
    """One for each repetition, in time order. In TDD there may be slots between them."""
    resource, slot, start = detection.user.resource, detection.slot_count, detection.start
    found = [Transmission(detection, slot, start)]
    while len(found) < resource.slot_count and slot > 0:
        slot -= 1
        start -= timing.slot_length(slot)
        if plan(carrier, resource, slot).symbols:
            found.append(Transmission(detection, slot, start))
    return found[::-1]


def _least_believed_snr_db(own: Sequence[Detection], n_slots: float) -> float:
    resource = own[0].user.resource
    n_occasions = n_slots / (1 if own[0].result.pucch else
                             resource.period_slots or resource.slot_count)
    is_regular = len(own) >= max(_FEWEST_REGULAR, _REGULAR_SHARE * n_occasions)
    snrs_db = [d.result.snr_db for d in own if is_regular or d.result.metric >= SURE_METRIC]
    return statistics.median(snrs_db) - _WEAKER_DB if len(snrs_db) >= _FEWEST_SURE else np.inf


def split_by_trust(detections: Sequence[Detection],
                   n_slots: float) -> tuple[list[Detection], list[Detection]]:
    """Those that are believed, and those that may be false alarms, in a capture of `n_slots`."""
    by_user = collections.defaultdict(list)
    for detection in detections:
        by_user[detection.user.name].append(detection)
    least_db = {name: _least_believed_snr_db(own, n_slots) for name, own in by_user.items()}
    believed: list[Detection] = []
    doubted: list[Detection] = []
    for detection in detections:
        result = detection.result
        is_believed = result.metric >= SURE_METRIC or result.snr_db >= least_db[detection.user.name]
        (believed if is_believed else doubted).append(detection)
    return believed, doubted


def spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """Up to `most` of them, evenly spaced."""
    if len(items) <= most:
        return list(items)
    return [items[(2 * index + 1) * len(items) // (2 * most)] for index in range(most)]


def choose(transmissions: Iterable[Transmission], most: int) -> set[Transmission]:
    """About `most` of them: an equal share for each user, and at least one."""
    by_user = collections.defaultdict(list)
    for transmission in transmissions:
        by_user[transmission.detection.user.name].append(transmission)
    chosen: set[Transmission] = set()
    for index, own in enumerate(sorted(by_user.values(), key=len)):
        share = max((most - len(chosen)) // (len(by_user) - index), 1)
        # Neighbours in pairs, since an even stride could miss one side of inter-slot hopping.
        pairs = [own[first:first + 2] for first in range(0, len(own), 2)]
        chosen.update(*spread(pairs, (share + 1) // 2))
    return chosen


def by_slot(transmissions: Iterable[Transmission], timing: OfdmTiming) -> list[list[Transmission]]:
    """Those of each slot, in time order. A count may come again after sync has lost its lock."""
    slots: list[list[Transmission]] = []
    for transmission in sorted(transmissions, key=lambda t: t.start):
        if not slots or transmission.start - slots[-1][0].start > timing.slot_length(0) // 2:
            slots.append([])
        slots[-1].append(transmission)
    return slots
