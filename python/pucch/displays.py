# SPDX-License-Identifier: GPL-3.0-or-later
"""The HTML that a notebook shows for plans, results and grids."""

from __future__ import annotations

import importlib.util
from typing import Any, Sequence

from . import pages
from .covers import cover_text
from .places import UNKNOWN_USER
from .pucch_python import Plan, PlanSymbol, Result

_MOST_ROWS = 40
_KINDS = {"data": "data", "dmrs": "DMRS", "data+dmrs": "data and DMRS"}
_RESULT_HEADER = ["user", "outcome", "UCI", "metric", "SNR, dB", "timing, \N{MICRO SIGN}s",
                  "frequency offset, Hz"]
_MOST_BITS = 64  # Of a field


def _can_draw() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], n_rows: int) -> str:
    note = pages.element("p", f"These are the first {_MOST_ROWS} of {n_rows} rows.")
    return pages.table(header, [(row, "") for row in rows[:_MOST_ROWS]]) + note * (
        n_rows > _MOST_ROWS)


def _symbol_cells(symbol: PlanSymbol) -> list[str]:
    last_prb = symbol.start_prb + symbol.n_prb - 1
    sequence = (symbol.group, symbol.number, symbol.cyclic_shift)
    return [str(symbol.symbol), str(symbol.hop), str(symbol.port),
            str(symbol.start_prb) + f"\N{EN DASH}{last_prb}" * (symbol.n_prb > 1),
            _KINDS[symbol.kind], *("-" if symbol.group is None else str(n) for n in sequence),
            cover_text(symbol)]


def plan_html(plan: Plan) -> str:
    if not len(plan):
        return pages.element("p", "An empty plan: nothing is sent in this slot.")
    table = _table(["symbol", "hop", "port", "PRB", "carries", "sequence group", "sequence number",
                    "cyclic shift", "cover"], list(map(_symbol_cells, plan.symbols)), len(plan))
    if not _can_draw():
        return table
    from .plots.plan import single_plan_figure
    return pages.image(single_plan_figure(plan), "The plan's symbols and PRBs") + table


def _result_cells(result: Result) -> list[str]:
    user = UNKNOWN_USER if result.user is None else str(result.user)
    if not result.detected or result.uci is None:
        return [user, "DTX (nothing detected)" if result.occasion else "no occasion", "-",
                f"{result.metric:.2f}" if result.occasion else "-", "-", "-", "-"]
    fields = [f"{name} = {''.join(map(str, bits[:_MOST_BITS]))}"
              + f"\N{HORIZONTAL ELLIPSIS} ({len(bits)} bits)" * (len(bits) > _MOST_BITS)
              for name, bits in result.uci.to_dict().items() if bits]
    fields += [f"{name} = {number}" for name, number in (result.csi or {}).items()]
    place = f", format {result.pucch.resource.format}" if result.pucch else ""
    return [user, f"detected{place}", ", ".join(fields), f"{result.metric:.2f}",
            f"{result.snr_db:.1f}", f"{1e6 * result.timing_offset_s:+.2f}", f"{result.cfo_hz:+.0f}"]


def results_html(results: Sequence[Result]) -> str:
    return _table(_RESULT_HEADER, list(map(_result_cells, results[:_MOST_ROWS])), len(results))


def slots_html(slots: Sequence[Sequence[Result]]) -> str:
    """A list of results for each slot of a batch."""
    results = [(index, result) for index, row in enumerate(slots) for result in row]
    table = _table(["slot of the batch", *_RESULT_HEADER],
                   [[str(index), *_result_cells(result)] for index, result in results[:_MOST_ROWS]],
                   len(results))
    if not _can_draw() or not any(result.occasion for _, result in results):
        return table
    from .plots.metrics import metric_figure
    return pages.image(metric_figure(slots), "Each occasion's metric") + table


def grid_html(grid: Any) -> str | None:
    if not _can_draw():
        return None
    from .plots.grid import grid_figure
    title = f"A grid of shape {grid.shape}"
    return pages.image(grid_figure(grid, title), title)
