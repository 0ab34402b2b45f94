# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against SNR."""

from __future__ import annotations

import math
import textwrap
from typing import Any, Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from ..conformance.requirements import DTX_TO_ACK_LIMIT
from ..simulation import METRICS, Sweep, Tally
from . import literal, short_name

_MOST_LEGEND_ENTRIES = 20
_TITLE_LETTERS = 80  # In a line
_MARKERS = "osD^PX"
_MEANINGS = {"bler": "occasions not received bit for bit", "ack_miss": "ACK bits that were lost",
             "nack_to_ack": "NACK bits read as ACK", "dtx_to_ack": "ACKs read from silence",
             "false_alarm": "silent occasions detected", "wrong": "occasions read with other bits"}


def curve_style(index: int) -> dict[str, Any]:
    """Told apart in grey too."""
    return {"color": f"C{index % 10}", "marker": _MARKERS[index % len(_MARKERS)]}


def draw_curve(axes: Any, curve: Sequence[tuple[float, Tally]], label: str, **style: Any) -> None:
    """With 95 % intervals. A point with no errors is drawn as a triangle at its upper limit."""
    shown = [(snr_db, tally.rate) for snr_db, tally in curve if tally.errors]
    bars = axes.errorbar([snr_db for snr_db, _ in shown], [rate.value for _, rate in shown],
                         [[rate.value - rate.low for _, rate in shown],
                          [rate.high - rate.value for _, rate in shown]],
                         label=literal(label), **{"marker": "o", "markersize": 4, "capsize": 2,
                                                  "elinewidth": 0.7, **style})
    bounds = [(snr_db, tally.rate.high) for snr_db, tally in curve
              if tally.trials and not tally.errors]
    axes.plot([snr_db for snr_db, _ in bounds], [high for _, high in bounds], "v",
              color=bars[0].get_color(), fillstyle="none")
    axes.set(yscale="log", xlabel="SNR per element and antenna, dB")
    axes.grid(True, which="major", color="0.85")


def label_rates(axes: Any, label: str) -> None:
    """In per cent, over whole decades, so that at least two ticks have a number."""
    low, high = axes.dataLim.intervaly
    top = min(math.ceil(math.log10(high)), 0) if 0 < high < math.inf else 0
    bottom = min(math.floor(math.log10(low)), top - 1) if 0 < low < math.inf else top - 2
    axes.set(ylim=(10.0 ** bottom, 1.2 * 10.0 ** top), ylabel=label)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda rate, _: f"{100 * rate:g} %"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def bound_handle() -> Line2D:
    return Line2D([], [], color="0.3", marker="v", fillstyle="none", linestyle="",
                  label="no errors: the\nrate is below this")


def _draw_metric(axes: Any, sweep: Sweep, metric: str, names: list[str],
                 target: float | None) -> None:
    for user, name in enumerate(names):
        draw_curve(axes, sweep.curve(metric, user), name, **curve_style(user))
    level, word = (DTX_TO_ACK_LIMIT, "limit") if metric == "dtx_to_ack" else (target, "target")
    if level:
        axes.legend(handles=[axes.axhline(level, color="k", linestyle="--", linewidth=1,
                                          label=f"{word}, {100 * level:g} %")])
        axes.update_datalim([(sweep.snrs_db[0], level)])
    label_rates(axes, METRICS[metric])
    axes.set_title(f"{METRICS[metric]}: {_MEANINGS[metric]}", fontsize=10)
    axes.set_xlim(min(sweep.snrs_db) - 0.5, max(sweep.snrs_db) + 0.5)


def _draw_legend(axes: Any, names: list[str]) -> None:
    handles = [Line2D([], [], markersize=4, label=short_name(name), **curve_style(user))
               for user, name in enumerate(names[:_MOST_LEGEND_ENTRIES])]
    if len(names) > len(handles):
        handles.append(Line2D([], [], linestyle="", label=f"and {len(names) - len(handles)} more"))
    axes.legend(handles=[*handles, bound_handle()], loc="upper left", frameon=False, fontsize=9,
                borderaxespad=0)
    axes.axis("off")


def sweep_figure(sweep: Sweep, names: list[str], targets: dict[str, float], title: str) -> Figure:
    """A panel for the BLER, and one for each other metric that had errors."""
    def total(metric: str) -> Tally:
        return Tally(*map(sum, zip(*(tally for _, tally in sweep.curve(metric, None)))))

    metrics = [m for m in sweep.shown_metrics if m == "bler" or total(m).errors]
    clean = [METRICS[m] for m in sweep.shown_metrics if m not in metrics and total(m).trials]
    n_columns = {1: 1, 2: 2, 4: 2}.get(len(metrics), 3)
    n_rows = math.ceil(len(metrics) / n_columns)
    figure = Figure(figsize=(2.4 + 4.7 * n_columns, 0.9 + 3.5 * n_rows), layout="constrained")
    figure.suptitle(literal(textwrap.fill(title, _TITLE_LETTERS)))
    figure.supxlabel("Bars are 95 % intervals."
                     + f" Not drawn, as there were no errors: {', '.join(clean)}." * bool(clean),
                     fontsize=9)
    places = figure.add_gridspec(n_rows, n_columns + 1, width_ratios=[3] * n_columns + [1])
    for index, metric in enumerate(metrics):
        _draw_metric(figure.add_subplot(places[divmod(index, n_columns)]), sweep, metric, names,
                     targets.get(metric))
    _draw_legend(figure.add_subplot(places[:, -1]), names)
    return figure
