# SPDX-License-Identifier: GPL-3.0-or-later
"""The detector's results, as rows while they come and as a summary at the end."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

from ..places import UNKNOWN_USER
from ..pucch_python import Result
from ..scenario import Scenario
from ..tables import printable, text_table

_DEFAULT_FALSE_ALARM = 0.01
# Noise reaches a metric about as often as false_alarm to that power. These are 10^-8 and 10^-4.
_SURE_LOG_CHANCE = -8
_CLEAR_LOG_CHANCE = -4
_BIT_FIELDS = ("harq_ack", "sr", "csi_part1", "csi_part2")


@dataclasses.dataclass
class _Counts:
    occasions: int = 0
    detected: int = 0
    clear: int = 0
    snr_db_sum: float = 0.0


class Tally:
    def __init__(self, scenario: Scenario) -> None:
        self._false_alarm = scenario.receiver.get("false_alarm", _DEFAULT_FALSE_ALARM)
        self._users = {user.name: _Counts() for user in scenario.listed_users}
        self._phones = [user.name for user in scenario.listed_users if user.config]
        self._n_occasions = self.n_detected = 0
        self._is_sure = False

    def _is_beyond(self, log_chance: float, metric: float) -> bool:
        """With the test turned off, every occasion is a detection that the user asked for."""
        return self._false_alarm == 1 or metric * math.log10(self._false_alarm) <= log_chance

    def is_clear(self, result: Result) -> bool:
        return result.detected and self._is_beyond(_CLEAR_LOG_CHANCE, result.metric)

    def count_slots(self, n_slots: int) -> None:
        """For a phone, every slot is an occasion."""
        for name in self._phones:
            self._users[name].occasions += n_slots
            self._n_occasions += n_slots

    def add(self, user: str | None, result: Result) -> bool:
        """True for the first detection that cannot be a false alarm."""
        counts, was_sure = self._users.setdefault(user or UNKNOWN_USER, _Counts()), self._is_sure
        counts.occasions += result.pucch is None
        counts.detected += result.detected
        if self.is_clear(result):
            counts.clear += 1
            counts.snr_db_sum += result.snr_db
        self._n_occasions += result.pucch is None
        self.n_detected += result.detected
        self._is_sure |= result.detected and self._is_beyond(_SURE_LOG_CHANCE, result.metric)
        return self._is_sure and not was_sure

    def has_heard_users(self) -> bool:
        """Whether the detections are more, or clearer, than false alarms would be."""
        chance = self._false_alarm * self._n_occasions
        return self._is_sure or self.n_detected > chance + 4 * math.sqrt(chance)

    def summary(self) -> str:
        table = text_table(
            ["user", "occasions", "detected", "weak", "SNR, dB"],
            [[name, "-" if counts.detected > counts.occasions == 0 else str(counts.occasions),
              str(counts.detected),
              str(counts.detected - counts.clear),
              f"{counts.snr_db_sum / counts.clear:.1f}" if counts.clear else "-"]
             for name, counts in self._users.items()])
        if all(counts.detected == counts.clear for counts in self._users.values()):
            return table
        return (f"{table}\nA weak detection may be a false alarm. Noise gives one in "
                f"{100 * self._false_alarm:g} % of the empty occasions (--false-alarm).")


def pucch_keys(result: Result) -> dict[str, Any]:
    """What a line says of a phone's PUCCH, beside its bits."""
    if result.pucch is None:
        return {}
    found = result.pucch
    return {"format": found.resource.format, "resource": found.id,
            **({} if found.r_pucch is None else {"r_pucch": found.r_pucch}),
            "n_prb": found.resource.n_prb, **(result.csi or {}),
            **({} if result.frame is None else {"frame": result.frame,
                                                "frame_period": result.frame_period})}


class RowPrinter:
    def __init__(self, scenario: Scenario) -> None:
        self._has_phones = scenario.has_phones
        names = [user.name for user in scenario.listed_users] + [UNKNOWN_USER] * self._has_phones
        self._width = max(4, *(len(printable(name)) for name in names))
        self._has_header = False

    def _place(self, format_: object, resource: object) -> str:
        return f"{format_:>6}  {resource:>9}  " if self._has_phones else ""

    def print(self, line: dict[str, Any], result: Result, is_weak: bool) -> None:
        if not self._has_header:
            print(f"   count  slot  {'user':<{self._width}}  {self._place('format', 'resource')}"
                  "SNR, dB  UCI")
            self._has_header = True
        bits = " ".join(f"{key}={''.join(map(str, line[key]))}"
                        for key in _BIT_FIELDS if key in line)
        numbers = ", ".join(f"{key} {number}" for key, number in (result.csi or {}).items())
        resource = f"common {line['r_pucch']}" if "r_pucch" in line else line.get("resource", "-")
        snr = f"{line['snr_db']:.1f}" if line["detected"] else "-"
        print(f"{line['slot_count']:>8}  {line['slot']:>4}  "
              f"{printable(line['user'] or UNKNOWN_USER):<{self._width}}  "
              f"{self._place(line.get('format', '-'), resource)}{snr:>7}  {bits or 'DTX'}"
              + f"  ({numbers})" * bool(numbers) + "  (weak)" * is_weak)
