# SPDX-License-Identifier: GPL-3.0-or-later
"""The resource grid of a slot, and LTE's shift-by-cover tables."""

from __future__ import annotations

import collections
from typing import Any

from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ..block_table import BlockTable
from ..pucch_python import Carrier, Plan
from . import literal

_HATCH = {"data": "", "dmrs": "////", "data+dmrs": ".."}
_MOST_LEGEND_ENTRIES = 24
_MOST_LABELLED_SHARERS = 4


def _colour(index: int) -> Any:
    return colormaps["tab20"]((2 * index + 1 - index // 10) % 20)


def _rows(carrier: Carrier, used: set[int]) -> list[list[int]]:
    """A row for each PRB in use, and one for each run of idle ones."""
    rows: list[list[int]] = []
    for prb in range(carrier.n_prb):
        if prb in used or not rows or rows[-1][0] in used:
            rows.append([])
        rows[-1].append(prb)
    return rows


def _draw_grid(axes: Any, carrier: Carrier, plans: list[tuple[str, Plan]]) -> None:
    cells = collections.defaultdict(list)
    for index, (_, plan) in enumerate(plans):
        for symbol in plan.symbols:
            for prb in range(symbol.start_prb, symbol.start_prb + symbol.n_prb):
                cells[symbol.symbol, prb].append((index, symbol))
    sharers: dict[int, int] = {}
    for (_, prb), users in cells.items():
        sharers[prb] = max(sharers.get(prb, 0), len(users))

    top, ticks, names, extent = 0.0, [], [], {}
    for row in _rows(carrier, set(sharers)):
        height = min(sharers.get(row[0], 1), _MOST_LABELLED_SHARERS)
        extent[row[0]] = (top, height)
        ticks.append(top + height / 2)
        names.append(str(row[0]) if len(row) == 1 else f"{row[0]}\N{EN DASH}{row[-1]}")
        top += height
        axes.axhline(top, color="0.6", linewidth=0.6)

    for (column, prb), users in cells.items():
        bottom, height = extent[prb]
        share = height / len(users)
        for place, (index, symbol) in enumerate(users):
            y = bottom + place * share
            axes.add_patch(Rectangle((column - 0.5, y), 1, share, facecolor=_colour(index),
                                     edgecolor="white", hatch=_HATCH[symbol.kind]))
            if symbol.group is not None and share >= 1 and prb == symbol.start_prb:
                axes.text(column, y + share / 2, str(symbol.cyclic_shift), fontsize=8,
                          ha="center", va="center")

    n_symbols = carrier.symbols_per_slot
    axes.set(xlim=(-0.5, n_symbols - 0.5), ylim=(0, top), xticks=range(n_symbols),
             yticks=ticks, yticklabels=names, xlabel="OFDM symbol", ylabel="PRB")
    legend = [Patch(facecolor=_colour(index), label=literal(name))
              for index, (name, _) in enumerate(plans[:_MOST_LEGEND_ENTRIES])]
    kinds = {symbol.kind for users in cells.values() for _, symbol in users}
    legend += [Patch(facecolor="0.6", edgecolor="white", hatch=_HATCH[kind], label=label)
               for kind, label in (("dmrs", "DMRS"), ("data+dmrs", "data and DMRS"))
               if kind in kinds]
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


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


def plan_figure(carrier: Carrier, slot: int, plans: list[tuple[str, Plan]],
                tables: list[BlockTable]) -> Figure:
    """Users who share a PRB are stacked within it."""
    n_cells = sum(plan[0].n_prb * len({s.start_prb for s in plan.symbols})
                  for _, plan in plans if len(plan))
    heights = [min(max(4.0, 1.5 + 0.22 * n_cells), 12.0)] + [3.2] * len(tables)
    figure = Figure(figsize=(9, sum(heights)), layout="constrained")
    panels = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
    axes = panels[0].subplots()
    _draw_grid(axes, carrier, plans)
    unit = "Subframe" if carrier.standard == "lte" else "Slot"
    axes.set_title(f"{unit} {slot}: who sends where (numbers are cyclic shifts)")
    for panel, table in zip(panels[1:], tables):
        for half, half_axes in enumerate(panel.subplots(1, 2)):
            _draw_block(half_axes, table, half, [name for name, _ in plans])
    return figure
