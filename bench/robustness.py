# SPDX-License-Identifier: GPL-3.0-or-later
"""What offsets cost, and how the default and conventional receivers fare in harsh channels."""

from __future__ import annotations

from typing import Any

from gnuradio.pucch.simulation import Pool
from gnuradio.pucch.tables import text_table

from cases import CASES, Case
from sensitivity import needed_snr

ERRORS = 160
QUARTER_PREFIX_S = 144 / 2048 / 15e3 / 4
OFFSETS: dict[str, dict[str, Any]] = {
    "early": {"timing_offset_s": -QUARTER_PREFIX_S},
    "late": {"timing_offset_s": QUARTER_PREFIX_S}, "200 Hz": {"cfo_hz": 200}}
HARSH: dict[str, dict[str, Any]] = {
    "1000 ns": {"profile": "TDL-C", "delay_spread_ns": 1000},
    "500 km/h": {"doppler_hz": 500 / 3.6 * 2e9 / 299_792_458}}


def _row(case: Case) -> tuple[list[str], bool]:
    plain = needed_snr(case, "likelihood", 2 * ERRORS)
    costs = [needed_snr(case, "likelihood", ERRORS,
                        **keys).minus(plain) for keys in OFFSETS.values()]
    cells, holds = [f"{cost.value:+.1f}" for cost in costs], all(cost.value < 1 for cost in costs)
    for keys in HARSH.values():
        ours, theirs = (needed_snr(case, name, ERRORS, **keys)
                        for name in ("likelihood", "conventional"))
        cells.append(" / ".join(f"{snr.value:.1f}" if snr else "never" for snr in (ours, theirs)))
        holds &= theirs is None or (ours is not None and ours.minus(theirs).low <= 0)
    return [case.name, *cells, "" if holds else "MISSED"], holds


def run() -> bool:
    with Pool() as pool:
        rows = list(pool.map(_row, [case for case in CASES if case.rate == 0.01]))
    print("Offsets: the cost in dB. Channels: the SNR of the default / the conventional receiver.")
    print(text_table(["case", *OFFSETS, *HARSH, ""], [cells for cells, _ in rows]))
    return all(holds for _, holds in rows)
