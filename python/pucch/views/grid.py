# SPDX-License-Identifier: GPL-3.0-or-later
"""The resource grid, with users and DMRS marked."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..places import channels_of
from ..pucch_python import Carrier, Plan, User, plan
from .base import HeatMap, ProbeView, colour_of, coloured, outline, pyqtgraph, whole_ticks

# Enough to catch an occasion of most periodic users.
_N_SLOTS = 20
_MOST_NAMES = 8


class grid_view(ProbeView):
    """The received power of one slot. Boxes are the users' hops, and dots their DMRS."""

    def __init__(self, carrier: Carrier, users: list[User], n_rx: int = 1,
                 title: str = "Resource grid") -> None:
        super().__init__("grid_view", carrier, users, n_rx, _N_SLOTS)
        self.map = HeatMap(self.widget, title, "OFDM symbol", "PRB")
        whole_ticks(self.map.plot.getAxis("bottom"), carrier.symbols_per_slot)
        whole_ticks(self.map.plot.getAxis("left"), carrier.n_prb)
        self._legend = self.widget.addLabel("", row=1, col=0)

    def draw(self, slots: list[tuple[int, Any]]) -> None:
        def n_due(slot: int) -> int:
            return sum(bool(plan(self.carrier, user.resource, slot).symbols)
                       for own in self.places for user in own)

        slot, grids = max(slots, key=lambda entry: n_due(entry[0]))
        self.map.show(np.mean(np.abs(grids) ** 2, axis=0).T, self.carrier.n_prb)
        self.map.set_marks([mark for index, own in enumerate(self.places)
                            for one in _distinct_plans(self.carrier, own, slot)
                            for mark in _marks(index, one)])
        names = [coloured(user.name, i) for i, user in enumerate(self.users[:_MOST_NAMES])]
        self._legend.setText(" &nbsp; ".join([*names, "\N{BLACK CIRCLE} DMRS"]))


def _distinct_plans(carrier: Carrier, users: list[User], slot: int) -> list[Plan]:
    """Many resources of a phone differ only in their codes, and would get the same marks."""
    plans = (plan(carrier, user.resource, slot) for user in users)
    return list({tuple((s.symbol, s.start_prb, s.n_prb, s.kind) for s in own.symbols): own
                 for own in plans}.values())


def _marks(index: int, own: Plan) -> list[Any]:
    """Users who share a PRB get boxes within each other."""
    inset = 0.04 * (index % 4)
    marks = []
    for first, *rest in channels_of(own.symbols):
        marks.append(outline(index, first.symbol - 0.5 + inset, first.start_prb - 0.5 + inset,
                             1 + len(rest) - 2 * inset, first.n_prb - 2 * inset))
    dmrs = [(symbol.symbol, symbol.start_prb + (symbol.n_prb - 1) / 2)
            for symbol in own.symbols if symbol.kind != "data"]
    return [*marks, pyqtgraph.ScatterPlotItem(pos=np.reshape(dmrs, (-1, 2)), size=8, pen="k",
                                              brush=colour_of(index))]
