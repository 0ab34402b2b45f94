# SPDX-License-Identifier: GPL-3.0-or-later
"""Energy by cyclic shift and cover, and the phase ramp that a shift is."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import codes
from ..pucch_python import Carrier, User, plan
from .base import ProbeView
from .look import Axis, HeatMap, colour_of, legend_entry, new_plot, outline

_N_SLOTS = 20
# Of the picture so far. One refresh catches too few slots to average over fading.
_MEMORY = 0.6
_MOST_NAMES = 8


class code_view(ProbeView):
    """The power on each cyclic shift and DMRS cover in the first user's PRB.

    It is averaged over slots, and all users on that PRB are outlined.

    Args:
        carrier: The carrier of the grids.
        users: Those to mark. `set_users()` changes them.
        n_rx: The number of inputs, one for each antenna.
        phase: Also draws the first user's phase across the PRB, with its base sequence removed.
        title: The panel's title.
        hop: 0 for the first hop, or 1 for the second. In LTE these are the subframe's two slots.
    """

    def __init__(self, carrier: Carrier, users: list[User], n_rx: int = 1, phase: bool = False,
                 title: str = "Power by cyclic shift and cover", hop: int = 0) -> None:
        if hop not in (0, 1):
            raise ValueError(f"hop = {hop} is not allowed: expected 0 or 1")
        super().__init__("code_view", title, carrier, users, n_rx, _N_SLOTS)
        self.map = HeatMap(self.canvas, "cyclic shift", "cover")
        #: As drawn: (covers, shifts).
        self.powers = np.zeros((0, codes.N_SHIFTS))
        #: As drawn: the phase at each subcarrier, in turns. None if the noise hides the user.
        self.turns: Any = None
        self._hop = hop
        self._ramp = self._add_phase_plot() if phase else None

    def _add_phase_plot(self) -> Any:
        plot = new_plot(self.canvas, Axis("bottom", "subcarrier"), Axis("left", "phase, turns"), 1)
        plot.setRange(xRange=(0, codes.N_SHIFTS - 1), yRange=(0, codes.N_SHIFTS - 1))
        plot.showGrid(y=True, alpha=0.2)
        for row, share in enumerate((2, 3)):
            self.canvas.ci.layout.setRowStretchFactor(row, share)
        self.canvas.setMinimumHeight(320)
        return plot.plot(pen=colour_of(0), symbol="o", symbolBrush=colour_of(0), symbolPen=None,
                         symbolSize=8)

    def draw(self, slots: list[tuple[int, Any]]) -> bool:
        if not self.places:
            return False
        resource = self.places[0][0].resource
        found = [(slot, ramps) for slot, grids in slots if (ramps := codes.by_cover(
            self.carrier, resource, grids, slot, self._hop)) is not None]
        if not found:
            return False
        all_ramps = np.nan_to_num(np.concatenate([ramps for _, ramps in found]), posinf=0, neginf=0)
        powers = np.nan_to_num(codes.code_powers(all_ramps), posinf=0)
        is_alike = powers.shape == self.powers.shape
        self.powers = _MEMORY * self.powers + (1 - _MEMORY) * powers if is_alike else powers
        self.map.show(self.powers, len(powers))
        legend = self._mark_users(found[-1][0])
        if self._ramp is not None:
            cover = codes.code_of(self.carrier, resource, self._hop)[1]
            self.turns = codes.phase_turns(all_ramps[:, cover])
            self._ramp.setData([] if self.turns is None else self.turns)
            legend.append("The noise hides the phase" if self.turns is None
                          else f"The phase rises by {self.turns[-1]:.1f}&nbsp;turns")
        self.widget.set_legend(legend)
        return True

    def _mark_users(self, slot: int) -> list[str]:
        """Returns their legend."""
        users = [(index, user) for index, own in enumerate(self.places) for user in own]
        starts = [[(symbol.symbol, symbol.start_prb)
                   for symbol in plan(self.carrier, user.resource, slot).symbols
                   if symbol.hop == self._hop][:1] for _, user in users]
        marked = [(index, codes.code_of(self.carrier, user.resource, self._hop))
                  for (index, user), start in zip(users, starts) if start == starts[0]]
        self.map.set_marks([_box(index, *code) for index, code in marked])
        return [legend_entry(self.users[index].name, colour_of(index))
                for index in dict(marked)][:_MOST_NAMES]


def _box(index: int, shift: int, cover: int) -> Any:
    """Users who collide get boxes within each other."""
    side = 0.96 - 0.08 * (index % 3)
    return outline(colour_of(index), shift - side / 2, cover - side / 2, side, side)
