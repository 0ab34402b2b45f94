# SPDX-License-Identifier: GPL-3.0-or-later
"""The detector's metric in each occasion of a batch, against its threshold."""

from __future__ import annotations

from typing import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from ..pucch_python import Result

_MOST_LEGEND_ENTRIES = 10


def metric_figure(slots: Sequence[Sequence[Result]]) -> Figure:
    """`slots` is what `Receiver.detect_many()` returns."""
    by_user: dict[int | None, list[tuple[int, float]]] = {}
    for index, results in enumerate(slots):
        for result in results:
            if result.occasion:
                by_user.setdefault(result.user, []).append((index, result.metric))
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    axes.axhline(1, color="k", linestyle="--", linewidth=1, label="threshold")
    for place, (user, points) in enumerate(by_user.items()):
        name = "unknown user" if user is None else f"user {user}"
        axes.plot(*zip(*points), ".", label=name if place < _MOST_LEGEND_ENTRIES else None)
    axes.set_yscale("symlog", linthresh=1)
    axes.set(xlabel="slot of the batch", ylabel="metric (1 or more is detected)",
             ylim=(0, max(10, 2 * axes.dataLim.y1)))
    axes.yaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)
    return figure
