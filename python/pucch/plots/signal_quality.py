# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's constellation and in-band emissions, and its figures over time."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..analysis import limits
from ..analysis.analyzer import Analysis
from ..analysis.transmissions import spread
from .spectrogram import time_unit, user_colour

_MOST_POINTS = 5000
_FEW_PLACES = 16  # Points that fall on no more are drawn larger, or they would hardly show
_LIMIT: dict[str, Any] = {"color": "#c00000", "linewidth": 1, "linestyle": "--"}
# Key, label, scale, and the least span of the axis, so that rounding errors are not magnified.
_SERIES = [("power_dbfs", "power, dBFS", 1, 2), ("snr_db", "SNR, dB", 1, 2),
           ("timing_offset_s", "timing, \N{MICRO SIGN}s", 1e6, 0.2),
           ("cfo_hz", "frequency\nerror, Hz", 1, 10), ("evm_percent", "EVM, %", 1, 1)]


def _say_unmeasured(axes: Any) -> None:
    axes.text(0.5, 0.5, "not measured", transform=axes.transAxes, ha="center", va="center",
              color="0.4")
    axes.set_yticks([])


def _draw_constellation(axes: Any, points: Any, colour: str) -> None:
    shown = np.array(spread(points, _MOST_POINTS), complex)
    reach = float(np.clip(1.1 * np.quantile(np.append(np.abs(shown), 1), 0.98), 1.5, 4))
    is_cloud = len(np.unique(np.round(shown, 1))) > _FEW_PLACES
    angles = np.linspace(0, 2 * np.pi, 100)
    axes.plot(np.cos(angles), np.sin(angles), color="0.85", linewidth=0.8)
    axes.plot(shown.real, shown.imag, ".", color=colour, markersize=4 if is_cloud else 9,
              alpha=0.4, markeredgewidth=0)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="in-phase",
             ylabel="quadrature")
    axes.set_title("Equalised constellation", fontsize=10)
    axes.grid(True, color="0.92")


def _draw_emissions(axes: Any, allocations: list[dict[str, Any]]) -> None:
    axes.set(xlabel="PRB", ylabel="dB to an allocated PRB")
    axes.set_title("In-band emissions", fontsize=10)
    if not allocations:
        axes.set_xticks([])
        _say_unmeasured(axes)
        return
    for index, allocation in enumerate(allocations):
        first, count, colour = allocation["start_prb"], allocation["n_prb"], f"C{index}"
        level, limit = (np.array(allocation[key], float) for key in ("level_db", "limit_db"))
        name = f"PRB {first}" + f"\N{EN DASH}{first + count - 1}" * (count > 1)
        axes.plot(level, ".-", color=colour, linewidth=0.8, markersize=3, label=f"from {name}")
        axes.plot(np.repeat(np.arange(len(limit) + 1) - 0.5, 2)[1:-1], np.repeat(limit, 2),
                  **{**_LIMIT, "color": colour})
        axes.axvspan(first - 0.5, first + count - 0.5, color=colour, alpha=0.2, linewidth=0)
    axes.plot([], [], **{**_LIMIT, "color": "0.3"}, label="limit")
    bottom, top = axes.get_ylim()
    axes.set_ylim(max(bottom, -120), top + 0.2 * (top - max(bottom, -120)))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.legend(loc="upper center", ncol=3, fontsize=8, columnspacing=0.8, handlelength=1.4,
                handletextpad=0.4, frameon=False)
    axes.grid(True, color="0.92")


def _draw_series(axes: Any, times: Any, values: Any, least_span: float, bounds: list[float],
                 colour: str) -> None:
    axes.grid(True, color="0.92")
    if np.isnan(values).all():
        _say_unmeasured(axes)
        return
    axes.plot(times, values, ".", color=colour, markersize=4)
    for index, bound in enumerate(bounds):
        axes.axhline(bound, **_LIMIT, label=None if index else "limit")
    low, high = axes.get_ylim()
    if high - low < least_span or np.ptp([*values[~np.isnan(values)], *bounds]) < least_span:
        middle = np.nanmean([np.nanmin(values), np.nanmax(values), *bounds])
        axes.set_ylim(middle - least_span, middle + least_span)
    if bounds:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8,
                    handlelength=1.4, borderaxespad=0.2)
    axes.ticklabel_format(useOffset=False)


def user_figure(analysis: Analysis, index: int) -> Figure:
    user, colour = analysis.users[index], user_colour(index)
    # Fixed margins: a constrained layout would take as long as all the rest.
    figure = Figure(figsize=(11, 6.6))
    left = figure.add_gridspec(2, 1, left=0.07, right=0.385, top=0.95, bottom=0.08, hspace=0.36,
                               height_ratios=[5, 4])
    right = figure.add_gridspec(len(_SERIES), 1, left=0.49, right=0.94, top=0.97, bottom=0.08,
                                hspace=0.18)
    _draw_constellation(figure.add_subplot(left[0]), user.constellation, colour)
    _draw_emissions(figure.add_subplot(left[1]), user.figures["in_band_emissions"]["allocations"])

    series, cfo_hz = user.figures["series"], analysis.cfo_limit_hz
    bounds = {"evm_percent": [limits.EVM_PERCENT], "cfo_hz": [-cfo_hz, cfo_hz] if cfo_hz else []}
    per_second, time_label = time_unit(analysis.capture.duration_s)
    panels = right.subplots(sharex=True)
    for axes, (key, label, scale, least_span) in zip(panels, _SERIES):
        _draw_series(axes, per_second * np.array(series["time_s"]),
                     scale * np.array(series[key], float), least_span, bounds.get(key, []), colour)
        axes.set_ylabel(label)
    end = per_second * analysis.capture.duration_s
    panels[-1].set(xlabel=time_label, xlim=(-0.01 * end, 1.01 * end))
    figure.align_ylabels(panels)
    return figure
