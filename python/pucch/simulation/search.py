# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR at which an error rate falls to a target."""

from __future__ import annotations

import dataclasses
import math

from .link import Link, Point
from .statistics import Interval, Tally, crossing

_LOWEST_DB, _HIGHEST_DB = -40, 40
_SCOUT_ERRORS = 10
_SCOUT_STEP_DB = 3.0
# The final two points lie where the rate should be this factor above and below the target.
_BRACKET = 1.5


@dataclasses.dataclass(frozen=True)
class Found:
    #: None if the rate never falls that far, as with an error floor.
    snr_db: Interval | None
    curve: list[tuple[float, Tally]]


def search(link: Link, metric: str, target: float, start_db: float, errors: int,
           user: int | None = 0) -> Found:
    """Steps to the target on few errors, then spends about `errors` on each side of it."""
    points: dict[float, Point] = {}

    def measure(snr_db: float, wanted: float) -> Tally:
        snr_db = round(snr_db, 1)
        point = points.setdefault(snr_db, Point(snr_db))
        while ((tally := point.tally(metric, user)).events < wanted
               and tally.trials / tally.cluster < 2 * wanted / target):
            point.extend(link)
            if not point.tally(metric, user).trials:
                raise ValueError(f"this link has no trials for {metric}")
        return tally

    def bracket(low: float, high: float, wanted: float) -> tuple[float, float] | None:
        """Moves a pair of points along until the target lies between them."""
        step = high - low
        while measure(high, wanted).rate.value >= target:
            if high >= _HIGHEST_DB:
                return None
            low, high = high, high + step
        while measure(low, wanted).rate.value < target:
            if low <= _LOWEST_DB:
                return None
            low, high = low - step, low
        return round(low, 1), round(high, 1)

    pair = bracket(start_db - _SCOUT_STEP_DB, start_db, _SCOUT_ERRORS)
    if pair:
        above, below = (points[snr_db].tally(metric, user) for snr_db in pair)
        fall = math.log(above.rate.value * below.trials / max(below.errors, 0.5))
        db_per_neper = _SCOUT_STEP_DB / max(fall, 0.7)
        guess = min(pair[0] + math.log(above.rate.value / target) * db_per_neper, pair[1])
        # With few errors, close points would give a slope that is mostly noise.
        reach = db_per_neper * max(math.log(_BRACKET), 4 / math.sqrt(errors))
        pair = bracket(guess - max(reach, 0.2), guess + max(reach, 0.2), errors)
    curve = [(snr_db, points[snr_db].tally(metric, user)) for snr_db in sorted(points)]
    return Found(pair and crossing([item for item in curve if item[0] in pair], target), curve)
