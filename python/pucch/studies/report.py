# SPDX-License-Identifier: GPL-3.0-or-later
"""What a study finds, and how a verdict follows from its figures."""

from __future__ import annotations

import dataclasses
from typing import Any, Iterable

from ..simulation import Interval

HOLDS, FAILS, CLOSE = "holds", "does not hold", "too close to call"


def exact(value: float) -> Interval:
    return Interval(value, value, value)


def fact(is_true: bool) -> str:
    return HOLDS if is_true else FAILS


def above(figure: Interval | None, bound: float) -> str:
    if figure is None:
        return CLOSE
    return HOLDS if figure.low > bound else FAILS if figure.high <= bound else CLOSE


def within(figure: Interval | None, tolerance: float) -> str:
    return all_of([above(figure, -tolerance), above(figure and exact(0).minus(figure), -tolerance)])


def all_of(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    return FAILS if FAILS in found else CLOSE if CLOSE in found else HOLDS


@dataclasses.dataclass(frozen=True)
class Claim:
    name: str
    text: str
    #: What has to be true of the figures.
    test: str
    verdict: str
    #: None stands for an error rate that never falls to its target.
    figures: dict[str, Interval | None]


def figure_text(figure: Interval | None) -> str:
    if figure is None:
        return "not reached"
    if figure.low == figure.high:
        return f"{figure.value:.4g}"
    return "{:.3g} ({:.3g} to {:.3g})".format(*figure)


@dataclasses.dataclass(frozen=True)
class Report:
    title: str
    conditions: str
    claims: list[Claim]
    #: For each panel of the plot: its title, its axis label, and its series of named figures.
    panels: list[tuple[str, str, dict[str, dict[str, Interval | None]]]]

    def rows(self) -> list[dict[str, Any]]:
        return [{"claim": claim.name, "verdict": claim.verdict, "figure": label,
                 **dict(zip(("value", "low", "high"), figure or [None] * 3))}
                for claim in self.claims for label, figure in claim.figures.items()]

    def markdown(self, plot: str) -> str:
        parts = [f"# {self.title}", f"{self.conditions} Intervals are 95 %.", f"![Results]({plot})"]
        for claim in self.claims:
            parts += [f"## {claim.name}: {claim.verdict}", f"{claim.text} Test: {claim.test}",
                      "\n".join(["| figure | value |", "|---|---|",
                                 *(f"| {label} | {figure_text(figure)} |"
                                   for label, figure in claim.figures.items())])]
        return "\n\n".join(parts) + "\n"
