# SPDX-License-Identifier: GPL-3.0-or-later
"""One user's figures, from its readings."""

from __future__ import annotations

import collections
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np

from .demodulator import Complex, Demodulator
from .quality import no_quality, quality
from .readings import Reading
from .transmissions import spread
from .units import decibels, finite, median, percent

_MOST_CONSTELLATION_SLOTS = 60


@dataclass(frozen=True)
class UserAnalysis:
    figures: dict[str, Any]  # As the JSON has them
    constellation: Complex


def _series(readings: Sequence[Reading], sample_rate: float) -> dict[str, list[Any]]:
    def evm_percent(reading: Reading) -> float | None:
        squares = [interval.evm_squared for interval in reading.intervals]
        return percent(np.max(np.mean(squares, axis=0))) if squares else None

    return {"time_s": [reading.sent.start / sample_rate for reading in readings],
            "slot_count": [int(reading.sent.slot) for reading in readings],
            "power_dbfs": [decibels(reading.power) for reading in readings],
            "snr_db": [finite(reading.sent.detection.result.snr_db) for reading in readings],
            "timing_offset_s": [finite(reading.timing_offset_s) for reading in readings],
            "cfo_hz": [finite(reading.cfo_hz) for reading in readings],
            "evm_percent": [evm_percent(reading) for reading in readings]}


def _commonest(reasons: Sequence[str]) -> str:
    return collections.Counter(reasons).most_common(1)[0][0]


def analyze_user(demodulator: Demodulator, name: str, formats: set[str],
                 outcomes: Sequence[Reading | str], n_detected: int,
                 n_doubted: int) -> UserAnalysis:
    """`outcomes` has each examined slot's reading, or why it has none."""
    readings = [outcome for outcome in outcomes if isinstance(outcome, Reading)]
    reasons = [outcome for outcome in outcomes if isinstance(outcome, str)]
    intervals = [interval for reading in readings for interval in reading.intervals]
    obstacles = [reading.obstacle for reading in readings if reading.obstacle]
    note = (None if readings else _commonest(reasons) if reasons
            else "its detections are weak enough to be false alarms" if n_detected
            else "not detected")
    series = _series(readings, demodulator.capture.sample_rate)
    figures = {
        "user": name, "format": ", ".join(sorted(formats)) or "-", "detected": n_detected,
        "possible_false_alarms": n_doubted, "slots_measured": len(readings),
        "slots_left_out": dict(collections.Counter(reasons)),
        "slots_without_evm": dict(collections.Counter(obstacles)), "note": note,
        **{key: median(series[key])
           for key in ("power_dbfs", "snr_db", "timing_offset_s", "cfo_hz")},
        **(quality(demodulator.carrier, intervals, demodulator.capture.n_rx) if intervals
           else no_quality(note or _commonest(obstacles))),
        "series": series}
    shown = spread([r for r in readings if r.intervals] or readings, _MOST_CONSTELLATION_SLOTS)
    points = np.concatenate([np.zeros(0, np.complex128), *(reading.points for reading in shown)])
    return UserAnalysis(figures, points[np.isfinite(points)])
