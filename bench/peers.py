# SPDX-License-Identifier: GPL-3.0-or-later
"""Times our receiver and other projects' on the same grids, turn by turn.

No other project is built here. PUCCH_PEERS names Python files, with colons between them, each of
which wraps one in a function:

    def slot_seconds(scenario, grids, n_rounds) -> list[float] | None

`grids` is complex64 of shape (slots, antennas, symbols, subcarriers), from slot 0 on. The function
receives the scenario's users in every slot, on one core and `n_rounds` times over, and returns each
slot's least time. It returns None for a standard or a format that the project does not have.
"""

from __future__ import annotations

import os
import runpy
from typing import Any, Callable, Optional, Sequence

import numpy as np
import pucch_timing

Peer = Callable[[Any, Any, int], Optional[Sequence[float]]]

N_TURNS = 5


def load_peers() -> list[Peer]:
    paths = os.environ.get("PUCCH_PEERS", "").split(":")
    return [runpy.run_path(path)["slot_seconds"] for path in paths if path]


def side_by_side(scenario: Any, false_alarm: float, grids: Any,
                 peers: list[Peer]) -> tuple[Any, Any]:
    """Each slot's least time in seconds, which is that of the turn that was disturbed least: ours,
    and that of the first peer who has the case, or None."""
    ours, theirs = [], []
    for _ in range(N_TURNS):
        ours.append(pucch_timing.slot_seconds(scenario.carrier, scenario.users, false_alarm, grids))
        for peer in peers:
            found = peer(scenario, grids, pucch_timing.N_ROUNDS)
            if found is not None:
                theirs.append(found)
                break
    return np.min(ours, axis=0), np.min(np.array(theirs), axis=0) if theirs else None


def mean_and_worst(seconds: Any) -> str:
    return "-" if seconds is None else f"{1e6 * seconds.mean():.3g} / {1e6 * seconds.max():.3g}"
