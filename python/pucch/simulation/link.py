# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated link, and what has been counted on it at one SNR."""

from __future__ import annotations

import dataclasses
import functools
import json
import threading
from typing import Any

from ..pucch_python import Simulator
from ..scenario import Scenario
from .statistics import METRICS, Tally

#: For each user and metric: trials, errors and squares.
Counts = list[dict[str, Any]]


@dataclasses.dataclass(frozen=True)
class Link:
    """Plain values, so that it can go to another process. They decide every count."""

    scenario_json: str
    time_domain: bool = False
    seed: int = 0
    #: In each batch: the slots of traffic, and the slots in which users take turns to be silent.
    slots: int = 1000
    empty_slots: int = 0

    @classmethod
    def of(cls, scenario: Scenario, **options: Any) -> Link:
        link = cls(json.dumps(scenario.to_dict(), sort_keys=True), **options)
        link.simulator()  # Refuses what cannot be simulated
        return link

    def replace(self, **changes: Any) -> Link:
        return dataclasses.replace(self, **changes)

    def simulator(self) -> Simulator:
        return _simulator(self.scenario_json, self.time_domain, threading.get_ident())

    def run(self, snr_db: float, batch: int) -> Counts:
        counts: Counts = self.simulator().run(snr_db, self.seed, batch, self.slots,
                                              self.empty_slots)
        return counts


@functools.lru_cache(maxsize=128)
def _simulator(scenario_json: str, time_domain: bool, thread: int) -> Simulator:
    scenario = Scenario.from_dict(json.loads(scenario_json))
    return Simulator(scenario.carrier, scenario.users,
                     [scenario.channel_of(user) for user in scenario.users],
                     scenario.sample_rate if time_domain else None, **scenario.receiver)


@dataclasses.dataclass
class Point:
    snr_db: float
    batches: int = 0
    users: list[dict[str, Tally]] = dataclasses.field(default_factory=list)

    def add(self, counts: Counts) -> None:
        before = self.users or [dict.fromkeys(METRICS, Tally()) for _ in counts]
        self.users = [{metric: tallies[metric].plus(more[metric]) for metric in METRICS}
                      for tallies, more in zip(before, counts)]
        self.batches += 1

    def tally(self, metric: str, user: int | None = 0) -> Tally:
        """None adds up all users."""
        chosen = self.users if user is None else self.users[user:user + 1]
        return functools.reduce(Tally.plus, (tallies[metric] for tallies in chosen), Tally())

    def extend(self, link: Link) -> None:
        self.add(link.run(self.snr_db, self.batches))
