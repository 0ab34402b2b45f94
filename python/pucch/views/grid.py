# SPDX-License-Identifier: GPL-3.0-or-later
"""The resource grid, with users and DMRS marked."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

from ..places import channels_of
from ..pucch_python import Carrier, Plan, User, beacon_place, plan
from .base import ProbeView
from .look import INK, HeatMap, colour_of, legend_entry, outline, pyqtgraph

# Enough to catch an occasion of most periodic users.
_N_SLOTS = 20
_MOST_NAMES = 8
_FEWEST_FOLDED = 4
_BEACON_COLOUR = "#7b3294"


class grid_view(ProbeView):
    """The received power of one slot. Boxes are the users' hops, and dots their DMRS.

    Args:
        carrier: The carrier of the grids.
        users: Those to mark. `set_users()` changes them.
        n_rx: The number of inputs, one for each antenna. Their powers are averaged.
        title: The panel's title.
        beacon: Shows the slot that holds the sync beacon, and outlines that too.
        fold: Draws four or more PRBs in a row that no user has as a single row, with their
            mean power, so that users stay large in a wide carrier.
    """

    def __init__(self, carrier: Carrier, users: list[User], n_rx: int = 1,
                 title: str = "Resource grid", beacon: bool = False, fold: bool = True) -> None:
        super().__init__("grid_view", title, carrier, users, n_rx,
                         max(_N_SLOTS, carrier.slots_per_frame * beacon))
        self.map = HeatMap(self.canvas, "OFDM symbol", "PRB")
        self._beacon = beacon_place(carrier, users) if beacon else None
        self._fold = fold

    def draw(self, slots: list[tuple[int, Any]]) -> bool:
        plans = {slot: [_distinct_plans(self.carrier, own, slot) for own in self.places]
                 for slot, _ in slots}

        def interest(entry: tuple[int, Any]) -> tuple[bool, float]:
            """A phone seldom uses what it may, so there the power says more than the plans."""
            slot, grids = entry
            n_due = sum(len(one) > 0 for own in plans[slot] for one in own)
            has_phones = any(user.config for user in self.users)
            return self._has_beacon(slot), float(np.linalg.norm(grids)) if has_phones else n_due

        slot, grids = max(slots, key=interest)
        rows = self._rows([one for each in plans.values() for own in each for one in own])
        row_of = {prb: index for index, row in enumerate(rows) for prb in row}
        by_prb = np.mean(np.abs(grids) ** 2, axis=0).T.reshape(self.carrier.n_prb, 12, -1)
        self.map.show(np.concatenate([by_prb[row].mean(axis=0) for row in rows]), len(rows))
        self.map.rows.set_names([str(row[0]) + f"\N{EN DASH}{row[-1]}" * (len(row) > 1)
                                 for row in rows])
        marks = [mark for index, own in enumerate(plans[slot]) for one in own
                 for mark in _marks(index, one, row_of, bool(self.users[index].config))]
        legend = [legend_entry(user.name + " may send here" * bool(user.config), colour_of(index))
                  for index, user in enumerate(self.users[:_MOST_NAMES])]
        if (place := self._beacon) and self._has_beacon(slot):
            marks.append(outline(_BEACON_COLOUR, place.start_symbol - 0.5,
                                 row_of[place.start_prb] - 0.5, place.n_symbols, place.n_prb))
            legend.append(legend_entry("beacon", _BEACON_COLOUR))
        self.map.set_marks(marks)
        if not all(user.config for user in self.users):
            legend.append(legend_entry("DMRS", INK, "\N{BLACK CIRCLE}"))
        self.widget.set_legend(legend)
        return True

    def _has_beacon(self, slot: int) -> bool:
        return self._beacon is not None and slot % self.carrier.slots_per_frame == self._beacon.slot

    def _rows(self, plans: list[Plan]) -> list[list[int]]:
        """The PRBs of each row of the picture."""
        places: list[Any] = [symbol for one in plans for symbol in one.symbols]
        used = {place.start_prb + prb for place in places + [self._beacon] if place
                for prb in range(place.n_prb)}
        rows = []
        for is_used, prbs in itertools.groupby(range(self.carrier.n_prb), used.__contains__):
            run = list(prbs)
            is_folded = self._fold and used and not is_used and len(run) >= _FEWEST_FOLDED
            rows += [run] if is_folded else [[prb] for prb in run]
        return rows


def _distinct_plans(carrier: Carrier, users: list[User], slot: int) -> list[Plan]:
    """Many resources of a phone differ only in their codes, and would get the same marks."""
    plans = (plan(carrier, user.resource, slot) for user in users)
    return list({tuple((s.symbol, s.start_prb, s.n_prb, s.kind) for s in own.symbols): own
                 for own in plans}.values())


def _marks(index: int, own: Plan, row_of: dict[int, int], is_phone: bool) -> list[Any]:
    """Users who share a PRB get boxes within each other. A phone's many are thin, and bare."""
    inset = 0.03 + 0.06 * (index % 3)
    marks = [outline(colour_of(index), first.symbol - 0.5 + inset,
                     row_of[first.start_prb] - 0.5 + inset,
                     1 + len(rest) - 2 * inset, first.n_prb - 2 * inset, 1 if is_phone else 3)
             for first, *rest in channels_of(own.symbols)]
    dmrs = [(symbol.symbol, row_of[symbol.start_prb] + (symbol.n_prb - 1) / 2)
            for symbol in own.symbols if symbol.kind != "data" and not is_phone]
    return [*marks, pyqtgraph.ScatterPlotItem(pos=np.reshape(dmrs, (-1, 2)), size=10, pen="w",
                                              brush=colour_of(index))]
