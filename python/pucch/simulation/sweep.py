# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates at a list of SNRs."""

from __future__ import annotations

import concurrent.futures
import dataclasses
import math
from typing import Any, Callable

from .link import Counts, Link, Point
from .pool import Pool
from .statistics import Interval, Tally, crossing

MAX_POINTS = 1000
# Shares of `errors`: for the main rate once it is clearly below its target, and for another rate
# at its target. They trade the width of a verdict's interval for time.
_SHARE_BELOW, _SHARE_IN_DOUBT = 0.25, 0.1


@dataclasses.dataclass
class Sweep:
    """A point stops once every user has `errors` of `metric`, or at `max_slots`.

    With `targets`, a point runs for as long as it helps to place them: a user whose rate is
    clearly below its target needs fewer errors, and one whose other rates are in doubt goes on.

    Batches are counted in their own order, and any past the stop are thrown away. So the counts
    do not depend on how many run at once, nor on where a sweep was interrupted.
    """

    link: Link
    snrs_db: list[float]
    metric: str = "bler"
    errors: int = 100
    max_slots: int = 100_000
    targets: dict[str, float] = dataclasses.field(default_factory=dict)
    points: list[Point] = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        if not 1 <= len(self.snrs_db) <= MAX_POINTS:
            raise ValueError(f"a sweep has 1 to {MAX_POINTS} points, not {len(self.snrs_db)}")
        self.points = [Point(snr_db) for snr_db in self.snrs_db]

    @property
    def shown_metrics(self) -> list[str]:
        """For tables and plots: the usual ones, and the one that stops a point."""
        return list(dict.fromkeys(("bler", "ack_miss", "nack_to_ack", "dtx_to_ack", self.metric)))

    def _progress_of(self, metric: str, tally: Tally) -> float:
        target, rate = self.targets.get(metric, 0), tally.rate
        if metric == self.metric:
            wanted = self.errors * (_SHARE_BELOW if rate.high < target else 1)
            return 1 if rate.high < target / 2 else tally.events / wanted
        if not rate.low <= target <= rate.high:
            return 1
        return target * tally.trials / (_SHARE_IN_DOUBT * self.errors)

    def progress(self, point: Point) -> float:
        """From 0 to 1."""
        shares = [self._progress_of(metric, tallies[metric]) for tallies in point.users
                  for metric in {self.metric, *self.targets} if tallies[metric].trials]
        return min(max(min(shares, default=0),
                       point.batches / math.ceil(self.max_slots / self.link.slots)), 1.0)

    def run(self, pool: Pool, on_batch: Callable[[], None] = lambda: None) -> None:
        asked = [point.batches for point in self.points]
        early: list[dict[int, Counts]] = [{} for _ in self.points]
        running: dict[concurrent.futures.Future[Counts], tuple[int, int]] = {}
        while unfinished := [i for i, p in enumerate(self.points) if self.progress(p) < 1]:
            for _ in range(pool.width() - len(running)):
                i = min(unfinished, key=lambda i: asked[i] - self.points[i].batches)
                running[pool.submit(self.link.run, self.points[i].snr_db, asked[i])] = i, asked[i]
                asked[i] += 1
            done, _pending = concurrent.futures.wait(running, 1, concurrent.futures.FIRST_COMPLETED)
            for future in done:
                i, batch = running.pop(future)
                point, early[i][batch] = self.points[i], future.result()
                while point.batches in early[i] and self.progress(point) < 1:
                    point.add(early[i].pop(point.batches))
            on_batch()

    def curve(self, metric: str, user: int | None = 0) -> list[tuple[float, Tally]]:
        return [(point.snr_db, point.tally(metric, user)) for point in self.points]

    def snr_at(self, target: float, metric: str, user: int | None = 0) -> Interval | None:
        return crossing(self.curve(metric, user), target)

    def state(self) -> list[dict[str, Any]]:
        """Plain values for restore()."""
        return [dataclasses.asdict(point) for point in self.points]

    def restore(self, state: list[dict[str, Any]]) -> None:
        self.points = [Point(saved["snr_db"], saved["batches"],
                             [{metric: Tally(*tally) for metric, tally in user.items()}
                              for user in saved["users"]]) for saved in state]
