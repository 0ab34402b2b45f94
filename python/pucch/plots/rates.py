# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

from __future__ import annotations

import textwrap
from typing import Any, Sequence

from matplotlib.figure import Figure

from ..simulation import METRICS, Sweep, Tally
from . import literal

_MOST_LEGEND_ENTRIES = 12

_TITLE_LETTERS = 110  # In a line


def draw_curve(axes: Any, curve: Sequence[tuple[float, Tally]], label: str, **style: Any) -> None:
    """With 95 % intervals. A point with no errors has no place on a log axis."""
    shown = [(snr_db, tally.rate) for snr_db, tally in curve if tally.errors]
    axes.errorbar([snr_db for snr_db, _ in shown], [rate.value for _, rate in shown],
                  [[rate.value - rate.low for _, rate in shown],
                   [rate.high - rate.value for _, rate in shown]],
                  marker="o", markersize=3, capsize=2, label=literal(label), **style)
    axes.set(yscale="log", xlabel="SNR per element and antenna, dB")
    axes.grid(True, which="major", color="0.85")


def _draw_bounds(axes: Any, curve: Sequence[tuple[float, Tally]], colour: str) -> bool:
    """The upper limits of the points with no errors. False if there are none."""
    bounds = [(snr_db, tally.rate.high) for snr_db, tally in curve
              if tally.trials and not tally.errors]
    axes.plot([snr_db for snr_db, _ in bounds], [high for _, high in bounds], "v", color=colour,
              fillstyle="none")
    return bool(bounds)


def sweep_figure(sweep: Sweep, names: list[str], targets: dict[str, float], title: str) -> Figure:
    metrics = [metric for metric in sweep.shown_metrics
               if metric == "bler" or any(t.trials for _, t in sweep.curve(metric, None))]
    n_columns = min(len(metrics), 2)
    n_rows = (len(metrics) + 1) // 2
    figure = Figure(figsize=(1 + 5 * n_columns, 0.4 + 3.8 * n_rows), layout="constrained")
    figure.suptitle(literal(textwrap.fill(title, _TITLE_LETTERS)))
    for index, metric in enumerate(metrics):
        axes = figure.add_subplot(n_rows, n_columns, index + 1)
        for user, name in enumerate(names):
            draw_curve(axes, sweep.curve(metric, user), name, color=f"C{user}")
            if _draw_bounds(axes, sweep.curve(metric, user), f"C{user}"):
                figure.supxlabel("Triangles: no errors, so the rate is below this (95 %)",
                                 fontsize="small")
        axes.axhline(targets.get(metric, 0.01), color="0.3", linestyle=":", linewidth=1)
        axes.set(ylabel=METRICS[metric], xlim=(min(sweep.snrs_db) - 0.5, max(sweep.snrs_db) + 0.5))
        if index == 0 and len(names) <= _MOST_LEGEND_ENTRIES:
            axes.legend()
    return figure
