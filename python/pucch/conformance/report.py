# SPDX-License-Identifier: GPL-3.0-or-later
"""The outcomes as a table, and as one HTML file."""

from __future__ import annotations

import collections
import html
import itertools

from .. import pages
from ..simulation import METRICS
from .check import Outcome

HEADER = ["clause", "format", "metric", "channel", "SCS", "MHz", "Rx", "bits", "PRB x sym",
          "required, dB", "rate there", "margin, dB", "DTX", "verdict"]
N_LEFT = 4

_STYLE = """th:nth-child(-n+5), td:nth-child(-n+5) { text-align: left }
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


def _plots(outcomes: list[Outcome]) -> list[str]:
    from ..plots import conformance as plots  # Matplotlib is slow to load
    return [pages.image(plots.margin_figure(outcomes), "The margin of each row"),
            *(pages.image(figure, "Error rates against SNR")
              for figure in plots.curve_figures(outcomes))]


def _table(outcomes: list[Outcome]) -> str:
    """The plots name each curve by its row's number."""
    return pages.table(["row", *HEADER], [
        ([str(number), *(cell.replace("+-", "±") for cell in cells(outcome))], outcome.verdict)
        for number, outcome in enumerate(outcomes, 1)])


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
                  _table(family), *_plots(family)]
    return pages.page("PUCCH conformance", _STYLE, parts)
