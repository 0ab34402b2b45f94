# SPDX-License-Identifier: GPL-3.0-or-later
"""Where detections lie in time and frequency, and a few slots of the grid around some of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..pucch_python import Carrier
from .demodulator import Demodulator
from .transmissions import Transmission

_ZOOM_SLOTS = 5
_MOST_ZOOMS = 3


@dataclass(frozen=True)
class Outline:
    """One hop of a detection."""
    user: str
    slot: int
    start: int  # The slot's first sample
    symbols: range
    prbs: range
    is_believed: bool


@dataclass(frozen=True)
class Zoom:
    first_slot: int
    start_s: float
    power: NDArray[np.float64]  # (symbols, subcarriers): what each element gives a sample
    outlines: list[Outline]


def outlines_of(carrier: Carrier, transmissions: Iterable[Transmission],
                is_believed: bool) -> list[Outline]:
    return [Outline(sent.detection.user.name, sent.slot, sent.start, hop.symbols, hop.prbs,
                    is_believed) for sent in transmissions for hop in sent.hops(carrier)]


def _zoom(demodulator: Demodulator, first: Transmission, believed: Sequence[Transmission],
          doubted: Sequence[Transmission]) -> Zoom:
    capture, timing = demodulator.capture, demodulator.timing
    slot, start = first.slot, first.start
    if slot > 0 and start >= timing.slot_length(slot - 1):  # One slot before it, for context
        slot, start = slot - 1, start - timing.slot_length(slot - 1)
    slots = range(slot, slot + _ZOOM_SLOTS)
    end, grids = start, []
    for slot in slots:
        grids.append(demodulator.receiver_grids(slot, end, first.detection.cfo_hz)[0])
        end += timing.slot_length(slot)
        if end >= len(capture.samples):
            break
    half = timing.slot_length(0) // 2
    outlines = [outline for some in (doubted, believed) for outline in outlines_of(
        demodulator.carrier,
        (sent for sent in some if sent.slot in slots and start <= sent.start + half < end),
        some is believed)]
    power = np.mean(np.abs(np.concatenate(grids, axis=1)) ** 2, axis=0) / demodulator.size
    return Zoom(slots.start, start / capture.sample_rate, power, outlines)


def zooms(demodulator: Demodulator, slots: Sequence[Sequence[Transmission]],
          doubted: Sequence[Transmission]) -> list[Zoom]:
    """Each where the most users send whom no earlier one shows. `slots` are in time order."""
    believed = [sent for slot in slots for sent in slot]
    names = [{sent.detection.user.name for sent in slot} for slot in slots]
    unseen = set().union(*names)

    def news(index: int) -> int:
        end = slots[index][0].slot + _ZOOM_SLOTS - 1
        near = range(index, min(index + _ZOOM_SLOTS - 1, len(slots)))
        return len(unseen & set().union(*(names[i] for i in near if slots[i][0].slot < end)))

    found: list[Zoom] = []
    while unseen and len(found) < _MOST_ZOOMS:
        best = max((index for index, own in enumerate(names) if own & unseen), key=news)
        found.append(_zoom(demodulator, slots[best][0], believed, doubted))
        unseen -= names[best] | {o.user for o in found[-1].outlines if o.is_believed}
    return sorted(found, key=lambda zoom: zoom.start_s)
