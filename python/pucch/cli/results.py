# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the detector's results as they come."""

from __future__ import annotations

import math
from typing import Any

from ..chains import receiver_chain
from ..pucch_python import Result
from ..recordings import RecordingSink
from ..scenario import Scenario
from . import common


_DEFAULT_FALSE_ALARM = 0.01
# Noise reaches this metric about as often as false_alarm to this power.
_SURE_METRIC = 4


class ResultPrinter:
    """A listener for the detector. It runs on the block's thread, so it keeps its errors."""

    def __init__(self, scenario: Scenario, as_json: bool, chain: receiver_chain,
                 input_rate: float, recorder: RecordingSink | None) -> None:
        self._slots_per_frame = scenario.carrier.slots_per_frame
        self._slot_samples = round(scenario.carrier.slot_duration_s * input_rate)
        self._width = max(4, *(len(common.printable(user.name)) for user in scenario.users))
        self._as_json, self._chain, self._recorder = as_json, chain, recorder
        self.n_results = 0
        self.n_detected = 0
        #: By the users' activity.
        self.n_expected = 0.0
        self._activity = {user.name: user.activity for user in scenario.users}
        self._false_alarm = scenario.receiver.get("false_alarm", _DEFAULT_FALSE_ALARM)
        self._is_sure = False
        self.error: OSError | None = None

    def has_heard_users(self) -> bool:
        """Whether the detections are more, or clearer, than false alarms would be."""
        chance = self._false_alarm * self.n_results
        return self._is_sure or self.n_detected > chance + 4 * math.sqrt(chance)

    def __call__(self, user: str, slot_count: int, result: Result) -> None:
        bits = result.uci.to_dict() if result.uci is not None else {}
        line = {
            "slot": slot_count % self._slots_per_frame, "user": user, "detected": result.detected,
            **bits, "snr_db": round(result.snr_db, 2),
            "timing_offset_s": round(result.timing_offset_s, 10),
            # The detector sees only what sync has left.
            "cfo_hz": round(result.cfo_hz + self._chain.sync.status().cfo_hz, 1),
            "metric": round(result.metric, 3), "slot_count": slot_count}
        try:
            if self._as_json:
                common.print_json(line)
            else:
                self._print_row(line, bits)
        except OSError as error:
            self.error = error
        if self._recorder and result.detected:
            start = self._chain.input_item_of(slot_count)
            if start is not None:
                self._recorder.annotate(start, self._slot_samples, user, line)
        self.n_results += 1
        self.n_detected += result.detected
        self.n_expected += self._activity[user]
        self._is_sure |= result.detected and result.metric >= _SURE_METRIC

    def _print_row(self, line: dict[str, Any], bits: dict[str, list[int]]) -> None:
        if not self.n_results:
            print(f"slot  {'user':<{self._width}}  SNR, dB  UCI")
        text = " ".join(f"{key}={''.join(map(str, value))}" for key, value in bits.items())
        snr = f"{line['snr_db']:.1f}" if bits else "-"
        print(f"{line['slot']:>4}  {common.printable(line['user']):<{self._width}}  {snr:>7}  "
              f"{text or 'DTX'}")
