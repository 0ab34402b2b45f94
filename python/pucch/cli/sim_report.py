# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep's results, as JSON, CSV and text."""

from __future__ import annotations

import math
import textwrap
from typing import Any

from ..scenario import Scenario
from ..simulation import METRICS, Point, Sweep
from ..tables import csv_text, printable, text_table

RESULTS_VERSION = 1
_COLUMNS = 100


def report(sweep: Sweep, scenario: Scenario, targets: dict[str, float],
           clean: Point | None) -> dict[str, Any]:
    """`clean` has the counts at a very high SNR, if the sweep chose its own SNRs."""
    def point_of(user: int, point: Point) -> dict[str, Any]:
        return {"snr_db": point.snr_db, "slots": point.batches * sweep.link.slots,
                **{metric: dict(zip(("rate", "low", "high"), tally.rate),
                                errors=tally.errors, trials=tally.trials)
                   for metric, tally in point.users[user].items() if tally.trials}}

    def floor_of(user: int, metric: str) -> dict[str, Any]:
        if clean is None or (rate := clean.tally(metric, user).rate).low <= targets[metric]:
            return {}
        return {"floor": dict(zip(("rate", "low", "high"), rate), snr_db=clean.snr_db)}

    def snr_of(user: int, metric: str) -> dict[str, Any]:
        found = sweep.snr_at(targets[metric], metric, user)
        return {"target": targets[metric], **floor_of(user, metric),
                **dict(zip(("snr_db", "low", "high"), found or [None] * 3))}

    return {"version": RESULTS_VERSION, "scenario": scenario.to_dict(), "seed": sweep.link.seed,
            "time_domain": sweep.link.time_domain, "automatic_range": clean is not None,
            "complete": all(sweep.progress(point) == 1 for point in sweep.points),
            "users": [{"user": user.name,
                       "points": [point_of(i, point) for point in sweep.points if point.batches],
                       "snr_at_target": {metric: snr_of(i, metric) for metric in targets
                                         if any(t.trials for _, t in sweep.curve(metric, i))}}
                      for i, user in enumerate(scenario.listed_users)]}


def as_csv(results: dict[str, Any]) -> str:
    return csv_text([
        {"user": user["user"], "snr_db": point["snr_db"], "slots": point["slots"],
         **{metric if key == "rate" else f"{metric}_{key}": value
            for metric in METRICS for key, value in point.get(metric, {}).items()}}
        for user in results["users"] for point in user["points"]])


def _with_interval(found: dict[str, float]) -> str:
    """In per cent, with digits enough to tell the interval's ends apart."""
    rate, low, high = (100 * found[key] for key in ("rate", "low", "high"))
    decimals = max(1 - math.floor(math.log10(high)), -math.floor(math.log10(high - low)), 0)
    return "{} ({}-{})".format(*(f"{x:.{decimals}f}" if x > 1e-9 else "0"
                                 for x in (rate, low, high)))


def _verdict(found: dict[str, Any], rates: list[dict[str, float]], is_automatic: bool) -> str:
    if found["snr_db"] is not None:
        return "at {snr_db:.2f} dB ({low:.2f} to {high:.2f})".format(**found)
    if floor := found.get("floor"):
        return (f"never reached: an error floor leaves {_with_interval(floor)} % "
                f"at {floor['snr_db']:g} dB")
    if all(rate["rate"] >= found["target"] for rate in rates):
        return "not within this sweep: try higher SNRs"
    if is_automatic and all(rate["high"] < found["target"] for rate in rates):
        return "met at every SNR of this sweep"
    if all(rate["rate"] < found["target"] for rate in rates):
        worst = max(rates, key=lambda rate: rate["rate"])
        return (f"not exceeded in this sweep: at most {_with_interval(worst)} %"
                if is_automatic else "not within this sweep: try lower SNRs")
    if rates[-1]["rate"] >= found["target"]:
        return "missed again at the highest SNR: there may be an error floor"
    return "too few trials to place: raise --max-slots"


def _tables(points: list[dict[str, Any]], metrics: list[str]) -> list[str]:
    """One table, or more if the metrics do not fit side by side."""
    table = text_table(
        ["SNR, dB", "slots", *(f"{METRICS[metric]}, %" for metric in metrics)],
        [[f"{point['snr_db']:g}", str(point["slots"]),
          *(_with_interval(point[metric]) if metric in point else "-" for metric in metrics)]
         for point in points], 0)
    if max(map(len, table.splitlines())) <= _COLUMNS:
        return [table]
    half = (len(metrics) + 1) // 2
    return _tables(points, metrics[:half]) + _tables(points, metrics[half:])


def _user_text(user: dict[str, Any], shown: list[str], is_automatic: bool) -> str:
    points = user["points"]
    lines = [printable(user["user"]),
             *_tables(points, [metric for metric in shown if any(metric in p for p in points)])]
    for metric, found in user["snr_at_target"].items():
        verdict = _verdict(found, [p[metric] for p in points if metric in p], is_automatic)
        lines.append(f"{METRICS[metric]} of {100 * found['target']:g} %: {verdict}")
    return "\n".join(lines)


def as_text(results: dict[str, Any], title: str, shown: list[str]) -> str:
    return "\n\n".join([textwrap.fill(f"{title}; 95 % intervals in brackets", _COLUMNS),
                        *(_user_text(user, shown, results["automatic_range"])
                          for user in results["users"])])
