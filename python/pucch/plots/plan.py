# SPDX-License-Identifier: GPL-3.0-or-later
"""Who sends where in a slot, the codes that keep users apart, and LTE's shift-by-cover tables."""

from __future__ import annotations

import collections
import textwrap
from typing import Any, Iterable

from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ..block_table import BlockTable
from ..covers import cover_text
from ..pucch_python import Carrier, Plan, PlanSymbol
from . import short_name

_HATCH = {"data": "", "dmrs": "////", "data+dmrs": ".."}
_SHARED = "0.3"
_MOST_USER_ROWS = 48
_MOST_LABELLED_PRBS = 40
_MOST_NAMED_RUNS = 2  # Of a user's PRBs
_MOST_COVER_LETTERS = 11
_SYMBOLS_PER_SLOT = 14

_Plans = list[tuple[str, Plan]]
#: For each (symbol, PRB), the kind of symbol that each of its users sends there.
_Cells = dict[tuple[int, int], dict[int, str]]
#: A user's index, the row's label, and its symbols.
_UserRow = tuple[int, str, list[PlanSymbol]]


def _colour(index: int) -> Any:
    return colormaps["tab20"]((2 * index + 1 - index // 10) % 20)


def _span_text(first: int, last: int) -> str:
    return str(first) + f"\N{EN DASH}{last}" * (last > first)


def _cells(plans: _Plans) -> _Cells:
    cells: _Cells = collections.defaultdict(dict)
    for index, (_, plan) in enumerate(plans):
        for symbol in plan.symbols:
            for prb in range(symbol.start_prb, symbol.start_prb + symbol.n_prb):
                cells[symbol.symbol, prb][index] = symbol.kind
    return cells


def _prb_rows(n_prb: int, cells: _Cells) -> list[list[int]]:
    """A row for each PRB in use, and one for each run of idle ones."""
    used = {prb for _, prb in cells}
    rows: list[list[int]] = []
    for prb in range(n_prb):
        if prb in used or not rows or rows[-1][0] in used:
            rows.append([])
        rows[-1].append(prb)
    return rows


def _fill(axes: Any, column: int, row: int, colour: Any, kind: str = "data") -> None:
    axes.add_artist(Rectangle((column - 0.5, row - 0.5), 1, 1, facecolor=colour,
                              edgecolor="white", hatch=_HATCH[kind]))


def _set_symbols(axes: Any, n_symbols: int, title: str) -> None:
    axes.set(xlim=(-0.5, n_symbols - 0.5), xticks=range(n_symbols), xlabel="OFDM symbol")
    axes.set_title(title, fontsize=10, loc="left")


def _draw_grid(axes: Any, rows: list[list[int]], cells: _Cells) -> None:
    """A cell is never divided: those who share it each use all of it."""
    row_of = {row[0]: index for index, row in enumerate(rows)}
    for (column, prb), users in cells.items():
        if len(users) == 1:
            [(index, kind)] = users.items()
            _fill(axes, column, row_of[prb], _colour(index), kind)
        else:
            _fill(axes, column, row_of[prb], _SHARED)
            if len(rows) <= _MOST_LABELLED_PRBS:
                axes.text(column, row_of[prb], f"shared ({len(users)})", color="white",
                          fontsize=6.5, ha="center", va="center")
    axes.hlines([row + 0.5 for row in range(len(rows))], 0, 1, color="0.8", linewidth=0.6,
                transform=axes.get_yaxis_transform())
    ticks = range(0, len(rows), 1 + len(rows) // (_MOST_LABELLED_PRBS + 1))
    axes.set(ylim=(-0.5, len(rows) - 0.5), yticks=ticks, ylabel="PRB",
             yticklabels=[_span_text(rows[tick][0], rows[tick][-1]) for tick in ticks])


def _draw_legend(axes: Any, names: Iterable[tuple[int, str]], cells: _Cells) -> None:
    legend = [Patch(facecolor=_colour(index), label=short_name(name)) for index, name in names]
    if any(len(users) > 1 for users in cells.values()):
        legend.append(Patch(facecolor=_SHARED, label="shared: each of them\nfills the whole PRB"))
    kinds = {kind for users in cells.values() for kind in users.values()}
    legend += [Patch(facecolor="0.7", edgecolor="white", hatch=_HATCH[kind], label=label)
               for kind, label in (("dmrs", "DMRS"), ("data+dmrs", "data and DMRS"))
               if kind in kinds]
    axes.legend(handles=legend, loc="upper left", frameon=False, fontsize=9, borderaxespad=0)
    axes.axis("off")


def _user_rows(plans: _Plans) -> list[_UserRow]:
    """One for each antenna port of each user that sends."""
    rows = []
    for index, (name, plan) in enumerate(plans):
        symbols = plan.symbols
        runs = list(dict.fromkeys(_span_text(s.start_prb, s.start_prb + s.n_prb - 1)
                                  for s in symbols))
        prbs = ", ".join(runs[:_MOST_NAMED_RUNS]
                         + ["\N{HORIZONTAL ELLIPSIS}"] * (len(runs) > _MOST_NAMED_RUNS))
        for port in sorted({symbol.port for symbol in symbols}):
            label = short_name(name) + f", port {port}" * (plan.n_ports > 1) + f"\nPRB {prbs}"
            # An interlace has a symbol for each PRB. The first stands for them.
            firsts = {s.symbol: s for s in reversed(symbols) if s.port == port}
            rows.append((index, label.strip(), list(firsts.values())))
    return rows


def _draw_codes(axes: Any, rows: list[_UserRow]) -> None:
    for row, (index, _, symbols) in enumerate(rows):
        for symbol in symbols:
            _fill(axes, symbol.symbol, row, _colour(index), symbol.kind)
            shift = "\N{EN DASH}" if symbol.group is None else str(symbol.cyclic_shift)
            cover = textwrap.shorten(cover_text(symbol), _MOST_COVER_LETTERS,
                                     placeholder="\N{HORIZONTAL ELLIPSIS}")
            axes.text(symbol.symbol, row - 0.2, shift, fontsize=9, weight="bold", ha="center",
                      va="center")
            axes.text(symbol.symbol, row + 0.24, cover, fontsize=8 if len(cover) < 7 else 5.5,
                      ha="center", va="center")
    axes.set(ylim=(len(rows) - 0.5, -0.5), yticks=range(len(rows)))
    axes.set_yticklabels([label for _, label, _ in rows], fontsize=8)


def _draw_block(axes: Any, table: BlockTable, half: int, names: list[str]) -> None:
    for (shift, cover), label in table.slots[half].items():
        owners = table.users.get(label, [])
        colour = _colour(names.index(owners[0])) if owners and owners[0] in names else "0.92"
        x = table.covers.index(cover)
        axes.add_patch(Rectangle((x - 0.5, shift - 0.5), 1, 1, facecolor=colour,
                                 edgecolor="white"))
        axes.text(x, shift, label, ha="center", va="center", fontsize=8)
    axes.set(xlim=(-0.5, len(table.covers) - 0.5), ylim=(11.5, -0.5), yticks=range(12),
             xticks=range(len(table.covers)), xticklabels=table.covers, xlabel="data cover",
             ylabel="cyclic shift",
             title=f"Block {table.block}, {('first', 'second')[half]} slot: n_pucch")


def _figure(n_prb: int, n_symbols: int, plans: _Plans, tables: list[BlockTable],
            title: str) -> Figure:
    cells, all_rows = _cells(plans), _user_rows(plans)
    prb_rows, user_rows = _prb_rows(n_prb, cells), all_rows[:_MOST_USER_ROWS]
    heights = [min(0.6 + 0.24 * len(prb_rows), 9.0)] + [0.42 * len(user_rows)] * bool(user_rows)
    parts = [sum(heights) + 0.85 * len(heights)] + [3.2] * len(tables)
    figure = Figure(figsize=(10.5, sum(parts)), layout="constrained")
    panels = figure.subfigures(len(parts), 1, height_ratios=parts, squeeze=False)[:, 0]
    places = panels[0].add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[6, 1])

    axes = panels[0].add_subplot(places[0, 0])
    _draw_grid(axes, prb_rows, cells)
    _set_symbols(axes, n_symbols, title)
    if user_rows:
        axes = panels[0].add_subplot(places[1, 0])
        _draw_codes(axes, user_rows)
        _set_symbols(axes, n_symbols, "The codes that separate users of a PRB: "
                     "cyclic shift (bold), and cover below it"
                     + f" (first {len(user_rows)} of {len(all_rows)})" * (all_rows != user_rows))
    names = {index: plans[index][0] for index, _, _ in user_rows if plans[index][0]}
    _draw_legend(panels[0].add_subplot(places[:, 1]), names.items(), cells)
    for panel, table in zip(panels[1:], tables):
        for half, half_axes in enumerate(panel.subplots(1, 2)):
            _draw_block(half_axes, table, half, [name for name, _ in plans])
    return figure


def plan_figure(carrier: Carrier, slot: int, plans: _Plans, tables: list[BlockTable]) -> Figure:
    """The slot's PRBs, then a row of codes for each user, then LTE's blocks."""
    unit = "Subframe" if carrier.standard == "lte" else "Slot"
    return _figure(carrier.n_prb, carrier.symbols_per_slot, plans, tables,
                   f"{unit} {slot}: who sends where")


def single_plan_figure(plan: Plan) -> Figure:
    """A plan does not know its carrier, so the picture ends at its highest PRB."""
    n_prb = max((symbol.start_prb + symbol.n_prb for symbol in plan.symbols), default=1)
    return _figure(n_prb, _SYMBOLS_PER_SLOT, [("", plan)], [], "Where it is sent")
