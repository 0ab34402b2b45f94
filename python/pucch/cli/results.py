# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the detector's results as they come."""

from __future__ import annotations

from typing import Any

from ..pucch_python import Result
from ..scenario import Scenario
from . import common


class ResultPrinter:
    """A listener for the detector. It runs on the block's thread, so it keeps its errors."""

    def __init__(self, scenario: Scenario, as_json: bool) -> None:
        self._slots_per_frame = scenario.carrier.slots_per_frame
        self._width = max(4, *(len(common.printable(user.name)) for user in scenario.users))
        self._as_json = as_json
        self.n_results = 0
        self.n_detected = 0
        self.error: OSError | None = None

    def __call__(self, user: str, slot_count: int, result: Result) -> None:
        slot = slot_count % self._slots_per_frame
        fields = result.uci.to_dict() if result.detected else {}
        try:
            if self._as_json:
                common.print_json({
                    "slot": slot, "user": user, "detected": result.detected, **fields,
                    "snr_db": round(result.snr_db, 2),
                    "timing_offset_s": round(result.timing_offset_s, 10),
                    "cfo_hz": round(result.cfo_hz, 1), "metric": round(result.metric, 3),
                    "slot_count": slot_count})
            else:
                self._print_row(slot, user, fields, result)
        except OSError as error:
            self.error = error
        self.n_results += 1
        self.n_detected += result.detected

    def _print_row(self, slot: int, user: str, fields: dict[str, Any], result: Result) -> None:
        if not self.n_results:
            print(f"slot  {'user':<{self._width}}  SNR, dB  UCI")
        bits = " ".join(f"{key}={''.join(map(str, value))}" for key, value in fields.items())
        snr = f"{result.snr_db:.1f}" if result.detected else "-"
        print(f"{slot:>4}  {common.printable(user):<{self._width}}  {snr:>7}  {bits or 'DTX'}")
