# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates, and the SNR at which they cross a target, each with a 95 % interval."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

Z_95 = 1.959964

METRICS = {
    "bler": "BLER", "ack_miss": "ACK miss", "nack_to_ack": "NACK to ACK",
    "dtx_to_ack": "DTX to ACK", "false_alarm": "false alarm", "wrong": "wrong bits",
}


class Interval(NamedTuple):
    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, deviation: float) -> Interval:
        return cls(value, value - Z_95 * deviation, value + Z_95 * deviation)

    @property
    def deviation(self) -> float:
        return (self.high - self.low) / (2 * Z_95)

    def minus(self, other: Interval) -> Interval:
        """For independent estimates."""
        return Interval.around(self.value - other.value,
                               math.hypot(self.deviation, other.deviation))


class Tally(NamedTuple):
    trials: int = 0
    errors: int = 0
    #: The sum of each block's errors squared.
    squares: int = 0

    def plus(self, other: Sequence[int]) -> Tally:
        return Tally(*(a + b for a, b in zip(self, other)))

    @property
    def cluster(self) -> float:
        """A lost block loses several bits, which count as one event for the interval."""
        return self.squares / self.errors if self.errors else 1.0

    @property
    def events(self) -> float:
        return self.errors / self.cluster

    @property
    def rate(self) -> Interval:
        """Wilson's interval."""
        if not self.trials:
            return Interval(0.0, 0.0, 1.0)
        p, spread = self.errors / self.trials, Z_95 ** 2 * self.cluster / self.trials
        centre = (p + spread / 2) / (1 + spread)
        half = math.sqrt(spread * p * (1 - p) + spread ** 2 / 4) / (1 + spread)
        return Interval(p, min(max(centre - half, 0.0), p), max(min(centre + half, 1.0), p))


def crossing(curve: Sequence[tuple[float, Tally]], target: float) -> Interval | None:
    """Interpolates the log of the rate over the last pair of points that bracket the target."""
    points = sorted((snr_db, tally) for snr_db, tally in curve if tally.trials)
    for (snr_a, a), (snr_b, b) in reversed(list(zip(points, points[1:]))):
        if a.rate.value >= target > b.rate.value:
            if not b.errors:  # Only the bracket is known
                return Interval((snr_a + snr_b) / 2, snr_a, snr_b) if b.rate.high < target else None
            fall = math.log(a.rate.value / b.rate.value)
            share = math.log(a.rate.value / target) / fall
            deviation = math.sqrt((1 - share) ** 2 / a.events + share ** 2 / b.events)
            return Interval.around(snr_a + share * (snr_b - snr_a),
                                   deviation * (snr_b - snr_a) / fall)
    return None
