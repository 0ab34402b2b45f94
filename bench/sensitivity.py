# SPDX-License-Identifier: GPL-3.0-or-later
"""The SNR that each reference case needs, with all three receivers."""

from __future__ import annotations

from typing import Any

from gnuradio.pucch.simulation import Link, Point, Pool, search
from gnuradio.pucch.tables import text_table

from cases import CASES, LATER_CASES, Case

#: On each side of the target rate: about +-0.05 dB for the default, and +-0.15 dB for the others.
ERRORS = {"likelihood": 1500, "conventional": 150, "genie": 150}
EMPTY_SLOTS = 100_000


def needed_snr(case: Case, algorithm: str, errors: int, time_domain: bool = False,
               **channel: Any) -> Any:
    """Rare errors and large payloads are slow to count, and their curves are steep."""
    is_slow = case.rate < 0.01 or case.resource.get("n_prb", 1) > 4 or case.peer_db is None
    link = Link.of(case.scenario(algorithm, **channel), time_domain=time_domain)
    return search(link, case.metric, case.rate, case.target_db + 1,
                  errors // (4 if is_slow else 1)).snr_db


def _row(case: Case) -> list[str]:
    ours, *others = (needed_snr(case, name, errors) for name, errors in ERRORS.items())
    empty = Point(0)
    has_crc = case.scenario().users[0].size.total > 11
    empty.extend(Link.of(case.scenario(), slots=0,
                         empty_slots=EMPTY_SLOTS // (20 if has_crc else 1)))
    dtx = empty.tally("dtx_to_ack")
    return [case.name, case.metric, f"{case.target_db:.1f}",
            f"{ours.value:.2f} +-{ours.high - ours.value:.2f}",
            *(f"{snr.value:.1f}" if snr else "never" for snr in others),
            f"{100 * dtx.rate.value:.2f}" if dtx.trials else "-",
            "met" if ours.value <= case.target_db else "MISSED"]


def run() -> bool:
    with Pool() as pool:
        rows = list(pool.map(_row, CASES + LATER_CASES))
    print(text_table(["case", "metric", "target", *ERRORS, "DTX to ACK, %", ""], rows, 2))
    return all(row[-1] == "met" for row in rows)
