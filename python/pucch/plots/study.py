# SPDX-License-Identifier: GPL-3.0-or-later
"""A study's figures, each with its interval."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..studies.report import Report

_LOGARITHMIC = ("error rate", "relative power", "share of cases")


def study_figure(report: Report) -> Figure:
    heights = [1.1 + 0.27 * len(next(iter(series.values()))) for _, _, series in report.panels]
    figure = Figure(figsize=(8.5, 0.3 + sum(heights)), layout="constrained")
    figure.suptitle(report.title)
    panels = figure.subplots(len(heights), 1, squeeze=False,
                             gridspec_kw={"height_ratios": heights})[:, 0]
    for axes, (title, label, series) in zip(panels, report.panels):
        cases = list(next(iter(series.values())))
        for index, (name, figures) in enumerate(series.items()):
            shown = [(cases.index(case) + 0.2 * (index - (len(series) - 1) / 2), found)
                     for case, found in figures.items() if found and case in cases]
            axes.errorbar([f.value for _, f in shown], [y for y, _ in shown],
                          xerr=[[f.value - f.low for _, f in shown],
                                [f.high - f.value for _, f in shown]],
                          fmt="osD"[index % 3], markersize=4, capsize=2, label=name)
        if label.startswith("gain"):
            axes.axvline(0, color="k", linewidth=0.8)
        is_positive = any(f and f.value > 0 for row in series.values() for f in row.values())
        axes.set(yticks=range(len(cases)), yticklabels=cases, ylim=(len(cases) - 0.5, -0.5),
                 xlabel=label, xscale="log" if label in _LOGARITHMIC and is_positive else "linear")
        axes.set_title(title, loc="left", fontsize=10)
        axes.grid(True, color="0.9")
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)
    return figure
