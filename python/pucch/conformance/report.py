# SPDX-License-Identifier: GPL-3.0-or-later
"""The outcomes as a table, and as one HTML file."""

from __future__ import annotations

import base64
import collections
import html
import io
import itertools
from typing import Any

from ..simulation import METRICS
from .check import Outcome

HEADER = ["clause", "format", "metric", "channel", "SCS", "MHz", "Rx", "bits", "PRB x sym",
          "required, dB", "rate there", "margin, dB", "DTX", "verdict"]
N_LEFT = 4

_STYLE = """body { font: 15px sans-serif; margin: 2em auto; max-width: 72em; color: #222 }
table { border-collapse: collapse } th, td { padding: 2px 10px; text-align: right }
th:nth-child(-n+4), td:nth-child(-n+4) { text-align: left } th { border-bottom: 1px solid #888 }
tr.fail { background: #fdd } tr.not-run { color: #777 } img { max-width: 100% }"""


def cells(outcome: Outcome) -> list[str]:
    row, margin = outcome.requirement, outcome.margin_db
    return [f"{row.standard} {row.clause}", row.format + "+dmrs" * row.additional_dmrs, row.metric,
            f"{row.profile} {row.doppler_hz} Hz", str(row.scs_khz), f"{row.bandwidth_mhz:g}",
            str(row.n_rx), str(row.payload_bits), f"{row.n_prb} x {row.n_symbols}",
            f"{row.required_snr_db:.1f}",
            "-" if row.missing else f"{outcome.at_required.rate.value:.1e}",
            f"{margin.value:+.1f} +-{margin.high - margin.value:.1f}" if margin else "-",
            f"{100 * outcome.dtx.rate.value:.2f} %" if outcome.dtx else "-", outcome.verdict]


def summary(outcomes: list[Outcome]) -> list[str]:
    verdicts = collections.Counter(outcome.verdict for outcome in outcomes)
    margins = sorted(o.margin_db.value for o in outcomes if o.margin_db)
    lines = [f"{verdicts['pass']} pass, {verdicts['fail']} fail, {verdicts['not run']} not run"]
    if margins:
        lines[0] += (f"; margins from {margins[0]:+.1f} to {margins[-1]:+.1f} dB, "
                     f"median {margins[len(margins) // 2]:+.1f}")
    lacking = collections.Counter(o.requirement.missing for o in outcomes if o.requirement.missing)
    return lines + [f"not run, for lack of {what}: {count}" for what, count in lacking.items()]


def _family(outcome: Outcome) -> tuple[str, str]:
    return outcome.requirement.standard, outcome.requirement.format


def _plot(outcomes: list[Outcome]) -> str:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    margins, curves = figure.subplots(1, 2)
    colours = {n_rx: f"C{i}" for i, n_rx in enumerate((2, 4, 8))}
    labelled: set[int] = set()
    for outcome in outcomes:
        row, margin = outcome.requirement, outcome.margin_db
        style: dict[str, Any] = {"color": colours.get(row.n_rx, "C3"), "linewidth": 0.8}
        shown = [(snr_db - row.required_snr_db, tally.rate.value / row.target)
                 for snr_db, tally in outcome.curve if tally.errors]
        curves.semilogy([x for x, _ in shown], [y for _, y in shown], ".-", alpha=0.6, **style)
        if margin:
            margins.errorbar(row.required_snr_db, margin.value, margin.high - margin.value,
                             marker="o", markersize=3, **style,
                             label=None if row.n_rx in labelled else f"{row.n_rx} Rx")
            labelled.add(row.n_rx)
    margins.axhline(0, color="k", linewidth=0.8)
    margins.set(xlabel="required SNR, dB", ylabel="margin, dB")
    if labelled:
        margins.legend()
    curves.plot(0, 1, "k*", markersize=11, label="requirement")
    curves.set(xlabel="SNR less the required, dB", ylabel="error rate / target")
    curves.legend()
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=100)
    return ('<img alt="Margins and error-rate curves" src="data:image/png;base64,'
            f'{base64.b64encode(image.getvalue()).decode()}">')


def _table(outcomes: list[Outcome]) -> str:
    def row(tag: str, values: list[str], kind: str = "") -> str:
        inner = "".join(f"<{tag}>{html.escape(v.replace('+-', '±'))}</{tag}>" for v in values)
        return f'<tr class="{kind.replace(" ", "-")}">{inner}</tr>'

    return "\n".join(["<table>", row("th", HEADER),
                      *(row("td", cells(o), o.verdict) for o in outcomes), "</table>"])


def html_report(outcomes: list[Outcome], method: str) -> str:
    parts = ['<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
             f"<title>PUCCH conformance</title><style>{_STYLE}</style>",
             "<h1>PUCCH conformance: TS 38.104 and TS 36.104, clause 8.3</h1>",
             f"<p>{'<br>'.join(map(html.escape, summary(outcomes)))}</p>",
             f"<p>{html.escape(method)} A row passes if its rate at the required SNR is within the "
             "target and its DTX rate within the limit. The margin is the required SNR less the "
             "SNR that reaches the target, with a 95 % interval.</p>"]
    ordered = sorted(outcomes, key=lambda o: (bool(o.requirement.missing),
                                              o.requirement.standard != "NR", _family(o)))
    for (standard, format_), members in itertools.groupby(ordered, _family):
        family = list(members)
        missing = family[0].requirement.missing
        names = ", ".join(sorted({METRICS[o.requirement.metric] for o in family}))
        parts += [f"<h2>{standard} format {format_}: {names}</h2>",
                  f"<p>Not run: needs {missing}.</p>" if missing else _plot(family), _table(family)]
    return "\n".join(parts) + "\n</html>\n"
