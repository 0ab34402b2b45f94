# SPDX-License-Identifier: GPL-3.0-or-later
"""The margins and error-rate curves of conformance rows, numbered as in the report's table."""

from __future__ import annotations

import itertools
import math
import textwrap
from typing import Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..conformance.check import Outcome
from ..conformance.requirements import Requirement
from ..simulation import METRICS
from .rates import bound_handle, curve_style, draw_curve, label_rates

_MOST_CURVES = 6  # In a panel
_TITLE_LETTERS = 110  # In a line

_Numbered = list[tuple[int, Outcome]]


def _traits(row: Requirement) -> list[str]:
    def count(number: int, noun: str) -> str:
        return f"{number} {noun}" + "s" * (number != 1)

    return [f"{row.n_rx} Rx", f"{row.profile} {row.doppler_hz} Hz", f"{row.scs_khz} kHz",
            f"{row.bandwidth_mhz:g} MHz", count(row.payload_bits, "bit"), count(row.n_prb, "PRB"),
            count(row.n_symbols, "symbol"), "additional DMRS" * row.additional_dmrs]


def _panels(outcomes: Sequence[Outcome]) -> list[_Numbered]:
    """Rows of one metric share a panel. Many are split by antennas, and then evenly."""
    def kind(item: tuple[int, Outcome]) -> tuple[str, float, int]:
        row = item[1].requirement
        return row.metric, row.target, row.n_rx * (len(outcomes) > _MOST_CURVES)

    panels = []
    for _, members in itertools.groupby(sorted(enumerate(outcomes, 1), key=kind), kind):
        rows = list(members)
        size = math.ceil(len(rows) / math.ceil(len(rows) / _MOST_CURVES))
        panels += [rows[first:first + size] for first in range(0, len(rows), size)]
    return sorted(panels, key=lambda panel: panel[0][0])


def _curves_figure(panel: _Numbered) -> Figure:
    """The title says what the rows have in common, and the legend how they differ."""
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    axes, side = figure.subplots(1, 2, gridspec_kw={"width_ratios": [3, 2]})
    traits = [_traits(outcome.requirement) for _, outcome in panel]
    shared = [trait for trait in traits[0] if trait and all(trait in other for other in traits)]
    for index, ((number, outcome), own) in enumerate(zip(panel, traits)):
        row, style = outcome.requirement, curve_style(index)
        label = ", ".join([f"row {number}", *(t for t in own if t and t not in shared)])
        draw_curve(axes, outcome.curve, label, linewidth=1.2, **style)
        axes.plot(row.required_snr_db, row.target, "*", color=style["color"], markersize=13,
                  markeredgecolor="k", markeredgewidth=0.5, zorder=3)
    handles = [*axes.containers,
               axes.axhline(row.target, color="k", linestyle="--", linewidth=1,
                            label=f"target, {100 * row.target:g} %"),
               Line2D([], [], color="0.6", marker="*", markersize=13, markeredgecolor="k",
                      markeredgewidth=0.5, linestyle="",
                      label="requirement: the curve must pass below it"), bound_handle()]
    label_rates(axes, METRICS[row.metric])
    axes.set_title(textwrap.fill(f"{METRICS[row.metric]}: {', '.join(shared)}", _TITLE_LETTERS),
                   loc="left", fontsize=10)
    side.legend(handles=handles, loc="upper left", frameon=False, fontsize=9, borderaxespad=0)
    side.axis("off")
    return figure


def curve_figures(outcomes: Sequence[Outcome]) -> list[Figure]:
    return [_curves_figure(panel) for panel in _panels(outcomes)]


def margin_figure(outcomes: Sequence[Outcome]) -> Figure:
    figure = Figure(figsize=(10, 2.6), layout="constrained")
    axes = figure.subplots()
    for index, n_rx in enumerate(sorted({outcome.requirement.n_rx for outcome in outcomes})):
        shown = [(number, outcome.margin_db) for number, outcome in enumerate(outcomes, 1)
                 if outcome.requirement.n_rx == n_rx and outcome.margin_db]
        axes.errorbar([number for number, _ in shown], [margin.value for _, margin in shown],
                      [margin.high - margin.value for _, margin in shown], linestyle="",
                      markersize=4, capsize=2, label=f"{n_rx} Rx", **curve_style(index))
    axes.axhline(0, color="k", linestyle="--", linewidth=1, label="requirement")
    axes.set(xlabel="row of the table", ylabel="margin, dB", xlim=(0.5, len(outcomes) + 0.5),
             xticks=range(1, len(outcomes) + 1, 1 + len(outcomes) // 30))
    axes.set_title("Margins, with 95 % intervals: higher is better", loc="left", fontsize=10)
    axes.grid(True, color="0.9")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)
    return figure
