# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one requirement."""

from __future__ import annotations

import dataclasses
from typing import Any

from ..scenario import Scenario
from ..simulation import Interval, Link, Point, Tally, search
from .requirements import Requirement

# The search starts where this receiver usually is.
_USUAL_MARGIN_DB = 3


@dataclasses.dataclass(frozen=True)
class Effort:
    #: On each side of the target, for the margin.
    errors: int
    #: A rate that its interval leaves in doubt is measured up to this many errors at its limit.
    errors_in_doubt: int


FULL, QUICK = Effort(errors=40, errors_in_doubt=400), Effort(errors=15, errors_in_doubt=200)


@dataclasses.dataclass(frozen=True)
class Outcome:
    requirement: Requirement
    at_required: Tally
    dtx: Tally | None
    snr_db: Interval | None
    curve: list[tuple[float, Tally]]

    @property
    def verdict(self) -> str:
        row = self.requirement
        dtx_holds = not (self.dtx and row.dtx_test) or self.dtx.rate.value <= row.dtx_test[1]
        return "pass" if dtx_holds and self.at_required.rate.value <= row.target else "fail"

    @property
    def margin_db(self) -> Interval | None:
        required = self.requirement.required_snr_db
        return self.snr_db and Interval(required, required, required).minus(self.snr_db)

    def to_dict(self) -> dict[str, Any]:
        row, margin = self.requirement, self.margin_db
        found: dict[str, Any] = {**dataclasses.asdict(row), "verdict": self.verdict}
        found.update(rate=self.at_required.rate.value, trials=self.at_required.trials,
                     **dict(zip(("margin_db", "margin_low_db", "margin_high_db"),
                                margin or [None] * 3)))
        if self.dtx and row.dtx_test:
            found.update({row.dtx_test[0]: self.dtx.rate.value, "dtx_trials": self.dtx.trials})
        return found


@dataclasses.dataclass(frozen=True)
class Checker:
    effort: Effort
    seed: int
    #: Receiver options that replace the row's.
    options: dict[str, Any]

    def __call__(self, row: Requirement) -> Outcome:
        link = self._link(row.scenario())
        at_required = self._rate(link, row.required_snr_db, row.metric, row.target)
        dtx = row.dtx_test and self._rate(self._link(row.scenario(wanted_activity=0)),
                                          row.required_snr_db, *row.dtx_test)
        found = search(link, row.metric, row.target, row.required_snr_db - _USUAL_MARGIN_DB + 1.5,
                       self.effort.errors)
        curve = {**dict(found.curve), row.required_snr_db: at_required}
        return Outcome(row, at_required, dtx, found.snr_db, sorted(curve.items()))

    def _link(self, scenario: Scenario) -> Link:
        receiver = {**scenario.receiver, **self.options}
        return Link.of(scenario.replace(receiver=receiver), seed=self.seed, slots=400)

    def _rate(self, link: Link, snr_db: float, metric: str, limit: float) -> Tally:
        """Until it is clear on which side of `limit` the rate lies."""
        point = Point(snr_db)
        while True:
            point.extend(link)
            tally = point.tally(metric)
            expected = limit * tally.trials / tally.cluster
            is_clear = tally.rate.high < limit or tally.rate.low > 1.2 * limit
            if (is_clear and expected >= 10) or expected >= self.effort.errors_in_doubt:
                return tally
