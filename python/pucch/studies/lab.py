# SPDX-License-Identifier: GPL-3.0-or-later
"""The measurements that studies ask of the simulator."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, Callable, Hashable, TypeVar

import numpy as np

from ..scenario import Scenario
from ..simulation import Interval, Link, Pool, search

Key = TypeVar("Key", bound=Hashable)

RECEIVERS = ("conventional", "likelihood")
_BATCHES = 20
_T_95 = 2.093  # Student's t for that many


def doppler_hz(km_per_h: float, carrier_hz: float) -> float:
    return km_per_h / 3.6 * carrier_hz / 299_792_458


def scenario(carrier: dict[str, Any], users: list[dict[str, Any]], channel: dict[str, Any],
             receiver: str = "likelihood") -> Scenario:
    """Two antennas and no DTX test, as the proposals' own simulations had."""
    return Scenario.from_dict({"carrier": carrier, "users": users,
                               "channel": {**channel, "n_rx": 2},
                               "receiver": {"algorithm": receiver, "false_alarm": 1}})


def difference(a: Interval | None, b: Interval | None) -> Interval | None:
    return a and b and a.minus(b)


def ratio_db(a: Interval, b: Interval) -> Interval | None:
    """Of two independent rates; None if either has no errors to go by."""
    if a.value <= 0 or b.value <= 0:
        return None
    to_db = 10 / math.log(10)
    return Interval.around(to_db * math.log(a.value / b.value),
                           to_db * math.hypot(a.deviation / a.value, b.deviation / b.value))


def mean_of(samples: Any) -> Interval:
    """By batch means, which allow for errors that users suffer together."""
    means = [np.mean(batch) for batch in np.array_split(np.asarray(samples), _BATCHES)]
    half = _T_95 * float(np.std(means, ddof=1)) / math.sqrt(_BATCHES)
    mean = float(np.mean(means))
    return Interval(mean, mean - half, mean + half)


def _snr(job: tuple[Link, float, int, int | None]) -> Interval | None:
    link, start_db, errors, user = job
    return search(link, "bler", 0.01, start_db, errors, user).snr_db


def _rate(job: tuple[Link, float, int | None]) -> Interval:
    link, snr_db, user = job
    rates = []
    for batch in range(_BATCHES):
        counts = link.run(snr_db, batch)
        counted = counts if user is None else [counts[user]]
        trials, errors, _ = np.sum([own["bler"] for own in counted], 0)
        rates.append(errors / trials)
    found = mean_of(rates)
    return found._replace(low=max(found.low, 0.0))


@dataclasses.dataclass
class Lab:
    pool: Pool
    quick: bool = False
    seed: int = 0
    on_measurement: Callable[[], None] = lambda: None

    def snrs(self, cases: dict[Key, Scenario], start_db: float, errors: int,
             user: int | None = 0) -> dict[Key, Interval | None]:
        """The SNR for 1 % block errors; of all users together if `user` is None."""
        errors = max(errors // 40, 15) if self.quick else errors
        return self._map(_snr, {key: (self._link(case, i, 400), start_db, errors, user)
                                for i, (key, case) in enumerate(cases.items())})

    def rates(self, cases: dict[Key, Scenario], snr_db: float, slots: int,
              user: int | None = None) -> dict[Key, Interval]:
        per_batch = slots // _BATCHES // (40 if self.quick else 1)
        return self._map(_rate, {key: (self._link(case, i, max(per_batch, 1)), snr_db, user)
                                 for i, (key, case) in enumerate(cases.items())})

    def _link(self, case: Scenario, index: int, slots: int) -> Link:
        """Each case has its own seed, so that the intervals of differences hold."""
        return Link.of(case, seed=(1000 * self.seed + index) % 2**64, slots=slots)

    def _map(self, function: Callable[[Any], Any], jobs: dict[Key, Any]) -> dict[Key, Any]:
        results = {}
        for key, result in zip(jobs, self.pool.map(function, jobs.values())):
            results[key] = result
            self.on_measurement()
        return results
