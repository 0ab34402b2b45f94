# SPDX-License-Identifier: GPL-3.0-or-later
"""How the time grows with users and antennas, and the speed of the simulator."""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import pucch_timing
from gnuradio import pucch
from gnuradio.pucch.simulation import Link, Point
from gnuradio.pucch.tables import text_table

from cases import CASES
from cell import SNR_DB, cell
from core import received
from peers import N_TURNS

SIM_SLOTS = 300_000


def crowd(n_users: int, n_rx: int) -> Any:
    """Short format 2 resources, side by side and one after another."""
    places = [dict(start_prb=i % 136 * 2, start_symbol=i // 136 * 2) for i in range(n_users)]
    return pucch.Scenario.from_dict({
        "carrier": {"scs_khz": 30, "n_prb": 273}, "channel": {"profile": "AWGN", "n_rx": n_rx},
        "users": [{"resource": dict(format=2, n_symbols=2, n_prb=2, **place),
                   "uci": {"harq_ack": 8}} for place in places]})


def _rows(cells: list[tuple[str, Any]]) -> list[list[str]]:
    """They are timed turn by turn, since the machine's speed varies."""
    grids = [received(scenario, SNR_DB, 4)[0] for _, scenario in cells]
    turns = [[1e6 * pucch_timing.detect_seconds(scenario.carrier, scenario.users, 0.01, own)
              for (_, scenario), own in zip(cells, grids)] for _ in range(N_TURNS)]
    return [[name, str(len(scenario.users)), str(scenario.channel.n_rx), f"{us:.0f}",
             f"{us / len(scenario.users):.2f}"]
            for (name, scenario), us in zip(cells, np.min(turns, axis=0))]


def run() -> bool:
    rows = _rows([("mixed", cell(30, 273, n_rx, "AWGN", n_users))
                  for n_users, n_rx in ((32, 2), (64, 2), (160, 2), (64, 1), (64, 8))]
                 + [("format 2", crowd(n_users, 2)) for n_users in (64, 320, 640)])
    print(text_table(["users", "number", "antennas", "us a slot", "us a user"], rows))
    case = next(case for case in CASES if case.name.startswith("NR 1"))
    start = time.process_time()
    Point(case.target_db).extend(Link.of(case.scenario(), slots=SIM_SLOTS, empty_slots=0))
    print(f"The simulator runs {SIM_SLOTS / (time.process_time() - start):,.0f} slots a second "
          f"of '{case.name}' on one core.")
    return True
