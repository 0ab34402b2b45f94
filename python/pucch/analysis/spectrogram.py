# SPDX-License-Identifier: GPL-3.0-or-later
"""A capture's spectrogram and levels, read a column at a time.

Frames of N samples go through a Hann window and an FFT, scaled so that the bins add up to the
frame's power. Neighbouring bins are added into rows. A column holds the peak of its frames, so
that a burst of one symbol still shows in a column of many slots.
"""

from __future__ import annotations

import bisect
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from .capture import Capture
from .units import decibels

MOST_SAMPLES = 2 ** 25  # Over all antennas: about a second's work
# No more than the plot has pixels, so that drawing drops none.
MOST_COLUMNS = 720
_MOST_ROWS = 320
_FEWEST_BINS_IN_A_ROW = 2  # The window's main lobe is no narrower
# The square of a sum of such samples still fits a float. Larger ones count as not finite.
_LARGEST_POWER = 1e28


@dataclass(frozen=True)
class Spectrogram:
    power: NDArray[np.float64]  # (columns, rows)
    mean: NDArray[np.float64]  # (rows,)
    span_s: tuple[float, float]
    span_hz: tuple[float, float]  # From the centre
    levels: dict[str, Any]  # Of the samples that were read

    @property
    def row_hz(self) -> float:
        return float((self.span_hz[1] - self.span_hz[0]) / self.power.shape[1])


class _Levels:
    def __init__(self, n_rx: int) -> None:
        self.n_read = self.n_bad = 0
        self.energy = self.peak = 0.0
        self.sums = np.zeros(n_rx, np.complex128)

    def add(self, block: NDArray[np.complex64]) -> None:
        """Sets the block's bad samples to zero."""
        with np.errstate(over="ignore", invalid="ignore"):
            power = block.real ** 2 + block.imag ** 2
        is_bad = ~(power < _LARGEST_POWER)
        if is_bad.any():
            block[is_bad] = power[is_bad] = 0
            self.n_bad += int(is_bad.sum())
        self.n_read += block.size
        self.energy += float(power.sum())
        self.peak = max(self.peak, float(power.max(initial=0)))
        self.sums += block.sum(axis=1)

    def to_dict(self, n_samples: int) -> dict[str, Any]:
        n_good = max(self.n_read - self.n_bad, 1)
        dc = float(np.mean(np.abs(self.sums * len(self.sums) / n_good) ** 2))
        return {"mean_power_dbfs": decibels(self.energy / n_good),
                "peak_power_dbfs": decibels(self.peak), "dc_dbfs": decibels(dc),
                "samples_not_finite": self.n_bad,
                "share_read": self.n_read / (n_samples * len(self.sums)) if n_samples else 1.0}


def spectrogram(capture: Capture, span: range, fft_size: int, bandwidth_hz: float,
                marks: Sequence[int] = ()) -> Spectrogram:
    """Of the samples in `span`, and of `bandwidth_hz` about the centre.

    If they are more than MOST_SAMPLES, each column is read in part, and from one of the sorted
    `marks` if it has any.
    """
    n_frames = max(-(-len(span) // fft_size), 1)
    per_column = -(-n_frames // MOST_COLUMNS)
    n_columns = -(-n_frames // per_column)
    n_read = min(per_column, max(MOST_SAMPLES // (n_columns * fft_size * capture.n_rx), 1))
    if len(span) * capture.n_rx <= MOST_SAMPLES:
        n_read = per_column
    n_bins = min(round(bandwidth_hz / capture.sample_rate * fft_size), fft_size)
    per_row = max(-(-n_bins // _MOST_ROWS), _FEWEST_BINS_IN_A_ROW)
    bins = np.arange(n_bins // per_row * per_row) - n_bins // per_row * per_row // 2
    window = np.hanning(fft_size + 1)[:-1].astype(np.float32)
    window /= np.sqrt(fft_size * np.sum(window ** 2))

    levels = _Levels(capture.n_rx)
    peaks, means = np.zeros((2, n_columns, len(bins) // per_row))
    for column in range(n_columns):
        first = span.start + column * per_column * fft_size
        last = min(first + per_column * fft_size, span.stop) - n_read * fft_size
        mark = bisect.bisect_left(marks, first)
        if mark < len(marks) and marks[mark] < first + per_column * fft_size:
            first = max(min(marks[mark], last), first)
        block = capture.read(first, n_read * fft_size)
        levels.add(block[:, :span.stop - first])
        block[:, span.stop - first:] = 0
        spectra = np.fft.fft(block.reshape(capture.n_rx, n_read, fft_size) * window)[..., bins]
        rows = (spectra.real ** 2 + spectra.imag ** 2).mean(axis=0)
        rows = rows.reshape(n_read, -1, per_row).sum(axis=2)
        peaks[column], means[column] = rows.max(axis=0), rows.mean(axis=0)
    rate = capture.sample_rate
    return Spectrogram(
        peaks, means.mean(axis=0),
        (span.start / rate, (span.start + n_columns * per_column * fft_size) / rate),
        ((bins[0] - 0.5) * rate / fft_size, (bins[-1] + 0.5) * rate / fft_size),
        levels.to_dict(len(span)))
