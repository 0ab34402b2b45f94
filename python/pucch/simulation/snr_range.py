# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the SNRs of a sweep, from short runs that bisect each user's BLER curve.

Only the link and its seed decide the choice, so an interrupted sweep finds the same SNRs again.
"""

from __future__ import annotations

import dataclasses
import math
from typing import Callable, Sequence

from .link import Link, Point
from .pool import Pool
from .statistics import Tally

# For a user of 0 dB: noise alone decides at the first, and plays no part at the second.
_DROWNED_DB, _CLEAN_DB = -48, 40
_LOWEST_DB, _HIGHEST_DB = -80, 160  # Leaves room inside the simulator's -100 to 200
_RESOLUTION_DB = 0.5
_STEPS_DB = (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0)
_USUAL_POINTS = 12
_LEAST_STEPS_PER_CURVE = 3
# A rate that is still not clear of a level after this many errors is within about 40 % of it.
_ERRORS_IN_DOUBT = 20
_FLOOR_ERRORS = 50
# Shares of a curve's whole fall that are left where its points start, and where it has flattened.
_START, _KNEE = 0.4, 0.15
# The points go on past the target by this share of the way to it. That takes the BLER down about
# tenfold again, which NACK to ACK needs for its lower target.
_OVERSHOOT = 0.5
_FLOOR_REACH_DB = 9  # Past its knee, so that a floor shows as one

_Span = tuple[float, float]


@dataclasses.dataclass(frozen=True)
class SnrRange:
    snrs_db: list[float]
    #: What was counted at an SNR so high that any errors are a floor.
    clean: Point


class _Scout:
    """All users share its points."""

    def __init__(self, link: Link, pool: Pool, max_slots: int, powers_db: Sequence[float]) -> None:
        self._link, self._pool, self._max_slots = link, pool, max_slots
        self.points: dict[float, Point] = {}
        self.drowned_db = max(_DROWNED_DB - math.ceil(max(powers_db)), _LOWEST_DB)
        self.clean_db = min(_CLEAN_DB - math.floor(min(powers_db)), _HIGHEST_DB)

    def _bler(self, user: int, snr_db: float, is_enough: Callable[[Tally], bool]) -> Tally:
        point = self.points.setdefault(snr_db, Point(snr_db))
        while (not is_enough(tally := point.tally("bler", user))
               and point.batches * self._link.slots < self._max_slots):
            point.add(self._pool.submit(self._link.run, snr_db, point.batches).result())
        return tally

    def _snr_at(self, user: int, level: float) -> _Span:
        """Two SNRs close together, between which the BLER falls below `level`."""
        def is_enough(tally: Tally) -> bool:
            return (not tally.rate.low <= level <= tally.rate.high
                    or level * tally.trials >= _ERRORS_IN_DOUBT)

        low, high = float(self.drowned_db), float(self.clean_db)
        while high - low > _RESOLUTION_DB:
            middle = _RESOLUTION_DB * round((low + high) / 2 / _RESOLUTION_DB)
            if self._bler(user, middle, is_enough).rate.value >= level:
                low = middle
            else:
                high = middle
        return low, high

    def span(self, user: int, target: float) -> _Span | None:
        """Where the user's curve falls to the target or to its floor. None if it never falls."""
        worst = self._bler(user, self.drowned_db, lambda t: t.events >= _FLOOR_ERRORS).rate
        best = self._bler(user, self.clean_db,
                          lambda t: t.events >= _FLOOR_ERRORS or t.rate.high < target).rate
        if best.high >= worst.value:
            return None
        floor, fall = best.value, worst.value - best.value
        start = floor + _START * fall
        if start < 2 * target:
            start = (target + worst.value) / 2
        end = max(target, min(2 * floor, floor + _KNEE * fall))
        first, last = self._snr_at(user, start)[0], self._snr_at(user, end)[1]
        reach = max(_OVERSHOOT * (last - first),
                    _FLOOR_REACH_DB if floor > target / 2 else _RESOLUTION_DB)
        last = min(last + reach, self.clean_db)
        return min(first, last - _LEAST_STEPS_PER_CURVE * _RESOLUTION_DB), last


def _cover(spans: Sequence[_Span], step_db: float) -> list[float]:
    """Round SNRs over every span, closer on a steep curve, and none in the gaps between spans."""
    snrs: list[float] = []
    for low, high in sorted(spans, key=lambda span: span[1] - span[0]):
        longest = min(step_db, (high - low) / _LEAST_STEPS_PER_CURVE)
        step = max(step for step in _STEPS_DB if step <= longest)
        wanted = (step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1))
        snrs += [snr for snr in wanted if all(abs(snr - other) > step / 2 for other in snrs)]
    return sorted(snrs)


def _spread(spans: Sequence[_Span]) -> list[float]:
    """The closest SNRs that are few enough, or else the fewest."""
    return min((_cover(spans, step_db) for step_db in _STEPS_DB),
               key=lambda snrs: max(len(snrs), _USUAL_POINTS))


def find_range(link: Link, pool: Pool, powers_db: Sequence[float], target: float,
               max_slots: int) -> SnrRange:
    """About a dozen SNRs that bracket each user's BLER of `target`, with more if users need them.

    `powers_db` has an entry for each listed user. No SNR is tried for more than `max_slots`.
    """
    scout = _Scout(link, pool, max_slots, powers_db)
    spans = [span for user in range(len(powers_db)) if (span := scout.span(user, target))]
    return SnrRange(_spread(spans or [(scout.drowned_db, scout.clean_db)]),
                    scout.points[scout.clean_db])
