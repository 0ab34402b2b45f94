# SPDX-License-Identifier: GPL-3.0-or-later
"""What the analyser is given: samples, and the PUCCHs that the receiver found in them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..pucch_python import Result, User


@dataclass(frozen=True, eq=False)
class Capture:
    """Samples as they were received, of shape (n, n_rx) and with full scale 1.

    They may be mapped from a file of any size. `frequency_hz` is their centre on the air.
    """
    samples: NDArray[np.complex64]
    sample_rate: float
    frequency_hz: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if self.samples.ndim != 2 or not self.samples.shape[1]:
            raise ValueError(f"samples has shape {self.samples.shape}; allowed: (n, antennas)")
        if not 0 < self.sample_rate < math.inf:
            raise ValueError(f"sample_rate is {self.sample_rate}; allowed: above 0")

    @property
    def n_rx(self) -> int:
        return int(self.samples.shape[1])

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate

    def read(self, start: int, count: int) -> NDArray[np.complex64]:
        """A copy of shape (n_rx, count), with NaN where the capture has no sample."""
        block = np.full((self.n_rx, count), np.nan, np.complex64)
        first, end = max(start, 0), min(start + count, len(self.samples))
        if first < end:
            block[:, first - start:end - start] = self.samples[first:end].T
        return block


@dataclass(frozen=True)
class Detection:
    """One detected occasion, whose last slot is `slot_count`.

    Sync cut that slot at sample `start` and removed `cfo_hz`. The timing and frequency offsets
    of `result` are what it left.
    """
    user: User
    slot_count: int
    start: int
    cfo_hz: float
    result: Result
