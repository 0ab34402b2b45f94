# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures as a report holds them: plain floats, or None for what has no finite value."""

from __future__ import annotations

import math
import statistics
from typing import Iterable


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def decibels(power: float | None) -> float | None:
    return finite(10 * math.log10(power)) if power is not None and power > 0 else None


def percent(power_ratio: float) -> float | None:
    """The ratio of amplitudes."""
    return finite(100 * math.sqrt(power_ratio))


def median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.median(known) if known else None
