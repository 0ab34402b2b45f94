# SPDX-License-Identifier: GPL-3.0-or-later
"""The analysis as one HTML page that needs no other file."""

from __future__ import annotations

from typing import Any, Iterable

from .. import pages
from ..tables import printable
from .analyzer import Analysis
from .text import (LINK_HEADER, QUALITY_HEADER, limits_line, link_cells, quality_cells, summary,
                   user_notes)

_MOST_PLOTTED_USERS = 12  # Each takes about a second

_STYLE = """th:first-child, td:first-child { text-align: left } table { margin: 1em 0 }
h1, h2, h3, li, td:first-child { overflow-wrap: anywhere } tr.fail { background: #fdd }
ul.remarks { background: #fff4d6; padding: 0.6em 2em }"""


def _element(tag: str, text: str) -> str:
    return pages.element(tag, printable(text))


def _list(lines: Iterable[str], kind: str = "") -> str:
    items = "".join(_element("li", line) for line in lines)
    return f'<ul class="{kind}">{items}</ul>' if items else ""


def _table(header: list[str], rows: list[list[str]]) -> str:
    return pages.table([name.replace(", us", ", \N{MICRO SIGN}s") for name in header],
                       [(list(map(printable, row)), "fail" * ("fail" in row[1:])) for row in rows])


def _details(user: dict[str, Any]) -> list[str]:
    evm, emissions, lines = user["evm"], user["in_band_emissions"], []
    if user["evm_percent"] is not None:
        figures = [f"{evm[key]:.2f} % {where}" for key, where in (
            ("early_percent", "at the early extremity of W"),
            ("late_percent", "at the late one"), ("dmrs_percent", "on the DMRS alone"),
            ("noise_percent", "from the noise floor")) if evm[key] is not None]
        lines.append(f"EVM: {'; '.join(figures)}.")
    if emissions["margin_db"] is not None:
        lines.append(f"In-band emissions: the least margin is {emissions['margin_db']:+.1f} dB, to "
                     f"the {emissions['worst_limit']} limit of PRB {emissions['worst_prb']}. "
                     f"Symbols left out for other signals: {emissions['symbols_left_out']}.")
    return lines


def _spectrograms(analysis: Analysis) -> list[str]:
    from ..plots.spectrogram import overview_figure, zoom_figure
    if not analysis.overview.power.any():
        return []
    parts = ["<h2>Spectrogram</h2>",
             _element("p", "Each column holds the peak of its time." + bool(analysis.outlines)
                      * " Outlines too small to see are drawn larger than the signal."),
             pages.image(overview_figure(analysis, analysis.overview), "The whole capture")]
    if analysis.burst:
        parts += ["<h3>Around the strongest signal</h3>",
                  pages.image(overview_figure(analysis, analysis.burst), "The strongest signal")]
    if analysis.zooms:
        parts.append("<h3>The grid, element by element</h3>")
    return parts + [pages.image(zoom_figure(analysis, zoom), "A few slots of the grid")
                    for zoom in analysis.zooms]


def _users(analysis: Analysis) -> list[str]:
    from ..plots.signal_quality import user_figure
    parts, n_plotted = [], 0
    for index, user in enumerate(analysis.users):
        figures = user.figures
        if figures["detected"]:
            parts += [_element("h2", f"{figures['user']}: format {figures['format']}"),
                      _list(_details(figures) + user_notes(figures))]
        if figures["slots_measured"]:
            n_plotted += 1
            parts.append(
                pages.image(user_figure(analysis, index), "Constellation, emissions and series")
                if n_plotted <= _MOST_PLOTTED_USERS else
                _element("p", f"Only {_MOST_PLOTTED_USERS} users are plotted. The JSON has all."))
    return parts


def html_report(analysis: Analysis, remarks: Iterable[str] = ()) -> str:
    """`remarks` are sentences to show near the top, such as the receiver's warnings."""
    report = analysis.to_dict()
    name, users = report["capture"]["name"], report["users"]
    title = printable("PUCCH analysis" + f": {name}" * bool(name))
    parts = [_element("h1", title), _element("p", " ".join(summary(report))),
             _list(remarks, "remarks")]
    if users:
        parts.append(_table(LINK_HEADER, [link_cells(user) for user in users]))
    measured = [user for user in users if user["slots_measured"]]
    if measured:
        parts += [_table(QUALITY_HEADER, [quality_cells(user) for user in measured]),
                  _element("p", limits_line(report) + " Each user's section says why a figure or a "
                           "verdict is missing. The departures from the method are at the end.")]
    parts += _spectrograms(analysis) + _users(analysis)
    if measured:
        parts += [_element("h2", f"Departures from {report['limits']['clause']}"),
                  _list(report["departures"])]
    return pages.page(title, _STYLE, parts)
