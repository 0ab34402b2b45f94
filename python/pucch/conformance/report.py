# SPDX-License-Identifier: GPL-3.0-or-later
"""The outcomes as a table, and as one HTML file."""

from __future__ import annotations

import collections
import html
import itertools
from typing import Any

from .. import pages
from ..simulation import METRICS
from .check import Outcome

HEADER = ["clause", "format", "metric", "channel", "SCS", "MHz", "Rx", "bits", "PRB x sym",
          "required, dB", "rate there", "margin, dB", "DTX", "verdict"]
N_LEFT = 4

_STYLE = """th:nth-child(-n+4), td:nth-child(-n+4) { text-align: left }
tr.fail { background: #fdd }"""


def cells(outcome: Outcome) -> list[str]:
    row, margin = outcome.requirement, outcome.margin_db
    return [f"{row.standard} {row.clause}", row.format + "+dmrs" * row.additional_dmrs, row.metric,
            f"{row.profile} {row.doppler_hz} Hz", str(row.scs_khz), f"{row.bandwidth_mhz:g}",
            str(row.n_rx), str(row.payload_bits), f"{row.n_prb} x {row.n_symbols}",
            f"{row.required_snr_db:.1f}",
            f"{outcome.at_required.rate.value:.1e}",
            f"{margin.value:+.1f} +-{margin.high - margin.value:.1f}" if margin else "-",
            f"{100 * outcome.dtx.rate.value:.2f} %" if outcome.dtx else "-", outcome.verdict]


def summary(outcomes: list[Outcome]) -> str:
    verdicts = collections.Counter(outcome.verdict for outcome in outcomes)
    margins = sorted(o.margin_db.value for o in outcomes if o.margin_db)
    text = f"{verdicts['pass']} pass, {verdicts['fail']} fail"
    if margins:
        text += (f"; margins from {margins[0]:+.1f} to {margins[-1]:+.1f} dB, "
                 f"median {margins[len(margins) // 2]:+.1f}")
    return text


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
    return pages.image(figure, "Margins and error-rate curves")


def _table(outcomes: list[Outcome]) -> str:
    return pages.table(HEADER, [([cell.replace("+-", "±") for cell in cells(outcome)],
                                 outcome.verdict) for outcome in outcomes])


def html_report(outcomes: list[Outcome], method: str) -> str:
    parts = ["<h1>PUCCH conformance: TS 38.104 and TS 36.104, clause 8.3</h1>",
             f"<p>{html.escape(summary(outcomes))}</p>",
             f"<p>{html.escape(method)} A row passes if its rate at the required SNR is within the "
             "target and its DTX rate within the limit. The margin is the required SNR less the "
             "SNR that reaches the target, with a 95 % interval.</p>"]
    ordered = sorted(outcomes, key=lambda o: (o.requirement.standard != "NR", _family(o)))
    for (standard, format_), members in itertools.groupby(ordered, _family):
        family = list(members)
        names = ", ".join(sorted({METRICS[o.requirement.metric] for o in family}))
        parts += [f"<h2>{standard} format {format_}: {names}</h2>",
                  _plot(family), _table(family)]
    return pages.page("PUCCH conformance", _STYLE, parts)
