# SPDX-License-Identifier: GPL-3.0-or-later
"""OFDM demodulation with the FFT's window anywhere in the cyclic prefix (annex F.4).

The samples are multiplied by the conjugate of what `ofdm_modulate` makes of the subcarrier in the
middle of the carrier. That undoes the phase compensation and the half-subcarrier shift, whichever
the carrier has, and leaves subcarrier k as exp(j 2 pi k n / N), with n from the prefix's end.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from ..pucch_python import Carrier, OfdmTiming, ofdm_modulate
from . import limits
from .capture import Capture

Complex = NDArray[np.complex128]


def phasor(turns: Any) -> Complex:
    return np.asarray(np.exp(2j * np.pi * turns))


@dataclass(frozen=True)
class Windows:
    """The FFT's input for some symbols, before any correction."""
    samples: Complex  # (n_rx, symbols, N)
    constant: Complex  # (symbols, N): what they would be if every sample were 1
    firsts: NDArray[np.int64]  # (symbols,): where each begins in the slot

    def rotation(self, turns_per_sample: float) -> Complex:
        """(symbols, N): a tone whose phase is 0 at the start of the slot."""
        return np.outer(phasor(turns_per_sample * self.firsts),
                        phasor(turns_per_sample * np.arange(self.constant.shape[1])))


class Demodulator:
    """`early`, `centre` and `late` are how many samples before the end of the prefix the FFT's
    window begins: at one extremity of the EVM window W, in its middle, and at the other."""

    def __init__(self, capture: Capture, carrier: Carrier) -> None:
        self.capture, self.carrier = capture, carrier
        self.timing = OfdmTiming(carrier, capture.sample_rate)
        self.size = self.timing.fft_size
        self.subcarriers = np.arange(carrier.n_subcarriers) - carrier.n_subcarriers // 2
        prefix = self.timing.prefix_length(0, 1)  # What a longer prefix adds does not count
        self.window_length = limits.window_length(carrier, self.size)
        self.early = prefix - (prefix - self.window_length) // 2
        self.centre = self.early - (self.window_length - 1) // 2
        self.late = self.early - (self.window_length - 1)
        self._layouts = [self._layout(slot) for slot in range(carrier.slots_per_frame // 10)]

    def _layout(self, slot: int) -> tuple[Complex, NDArray[np.int64]]:
        """The multiplier of each sample, and where each symbol's prefix ends."""
        grid = np.zeros((self.carrier.symbols_per_slot, self.carrier.n_subcarriers), np.complex64)
        grid[:, self.subcarriers == 0] = self.size ** 0.5
        tone = ofdm_modulate(self.carrier, grid, slot, self.capture.sample_rate)
        lengths = [self.timing.prefix_length(slot, n) + self.size for n in range(len(grid))]
        return np.conj(tone).astype(np.complex128), np.cumsum(lengths) - self.size

    def windows(self, slot: int, start: int, symbols: Sequence[int], advance: int) -> Windows:
        """Of the slot that begins at sample `start`. Samples outside the capture are NaN."""
        multiplier, prefix_ends = self._layouts[slot % len(self._layouts)]
        firsts = prefix_ends[list(symbols)] - advance
        block = self.capture.read(start + int(firsts[0]), int(firsts[-1] - firsts[0]) + self.size)
        block[~np.isfinite(block)] = np.nan  # Unlike infinity, it multiplies without a warning
        constant = np.stack([multiplier[n:n + self.size] for n in firsts])
        samples = np.stack([block[:, n:n + self.size] for n in firsts - firsts[0]], axis=1)
        return Windows(samples * constant, constant, firsts)

    def transform(self, samples: Complex, advance: float) -> Complex:
        """(..., N) to (..., subcarriers), for a window that is `advance` samples early."""
        bins = np.fft.fft(samples)[..., self.subcarriers]
        return bins * (phasor(self.subcarriers * advance / self.size) / self.size ** 0.5)

    def receiver_grids(self, slot: int, start: int, cfo_hz: float) -> tuple[Complex, Complex]:
        """A slot as the receiver saw it, (n_rx, symbols, subcarriers), and the grid that DC gives.

        The offset that sync found is removed, and a bad sample counts as zero.
        """
        advance = math.ceil(self.timing.prefix_length(0, 1) / 4)  # As the receiver's own
        windows = self.windows(slot, start, range(self.carrier.symbols_per_slot), advance)
        rows = np.concatenate([np.where(np.isfinite(windows.samples), windows.samples, 0),
                               windows.constant[None]])
        grids = self.transform(rows * windows.rotation(-cfo_hz / self.capture.sample_rate), advance)
        return grids[:-1], grids[-1]
