# SPDX-License-Identifier: GPL-3.0-or-later
"""Energy by cyclic shift and cover, and the phase ramp that a shift is."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import codes
from ..pucch_python import Carrier, User, plan
from .base import HeatMap, ProbeView, colour_of, coloured, outline, pyqtgraph, whole_ticks

_N_SLOTS = 10
# Of the picture so far. One refresh catches too few slots to average over fading.
_MEMORY = 0.6


class code_view(ProbeView):
    """The first user's PRB in its first hop, averaged over slots. All users there are marked."""

    def __init__(self, carrier: Carrier, users: list[User], n_rx: int = 1, phase: bool = False,
                 title: str = "Power by cyclic shift and cover") -> None:
        super().__init__("code_view", carrier, users, n_rx, _N_SLOTS)
        self.map = HeatMap(self.widget, title, "cyclic shift", "cover")
        whole_ticks(self.map.plot.getAxis("bottom"), codes.N_SHIFTS)
        #: As drawn: (covers, shifts).
        self.powers = np.zeros((0, codes.N_SHIFTS))
        self._ramp = self._add_phase_plot() if phase else None

    def _add_phase_plot(self) -> Any:
        plot = self.widget.addPlot(row=1, col=0, title="The first user, less its base sequence",
                                   labels={"bottom": "subcarrier", "left": "phase, turns"})
        whole_ticks(plot.getAxis("bottom"), codes.N_SHIFTS)
        plot.setYRange(-0.5, codes.N_SHIFTS - 1)
        plot.showGrid(y=True)
        return plot.plot(pen=colour_of(0), symbol="o", symbolBrush=colour_of(0), symbolSize=7)

    def draw(self, slots: list[tuple[int, Any]]) -> None:
        resource = self.places[0][0].resource if self.places else None
        found = [(slot, ramps) for slot, grids in slots if resource is not None
                 and (ramps := codes.by_cover(self.carrier, resource, grids, slot)) is not None]
        if not found or resource is None:
            return
        powers = np.nan_to_num(np.mean([codes.code_powers(ramps) for _, ramps in found], axis=0),
                               posinf=0)
        is_alike = powers.shape == self.powers.shape
        self.powers = _MEMORY * self.powers + (1 - _MEMORY) * powers if is_alike else powers
        self.map.show(self.powers, len(powers))
        whole_ticks(self.map.plot.getAxis("left"), len(powers))
        slot, ramps = found[-1]
        self.map.set_marks(self._marks(slot))
        if self._ramp is not None:
            self._ramp.setData(_turns(ramps[0, codes.code_of(self.carrier, resource)[1]]))

    def _marks(self, slot: int) -> list[Any]:
        users = [(index, user) for index, own in enumerate(self.places) for user in own]
        starts = [[(symbol.symbol, symbol.start_prb) for symbol in
                   plan(self.carrier, user.resource, slot).symbols[:1]] for _, user in users]
        marks = []
        for (index, user), start in zip(users, starts):
            if start == starts[0]:
                shift, cover = codes.code_of(self.carrier, user.resource)
                name = pyqtgraph.TextItem(html=coloured(user.name, index), anchor=(0.5, index % 2),
                                          fill="k")
                name.setPos(shift, cover)
                marks += [outline(index, shift - 0.5, cover - 0.5, 1, 1), name]
        return marks


def _turns(ramp: Any) -> Any:
    """From 0 at the first subcarrier, in steps of a little under 0 to a little under one turn."""
    half_step = 0.5 / codes.N_SHIFTS
    steps = np.nan_to_num(np.angle(ramp[1:] * np.conj(ramp[:-1]))) / (2 * np.pi)
    mean = (np.angle(np.exp(2j * np.pi * steps).sum()) / (2 * np.pi) + half_step) % 1 - half_step
    return np.cumsum([0, *(mean + (steps - mean + 0.5) % 1 - 0.5)])
