# SPDX-License-Identifier: GPL-3.0-or-later
"""A piece of the input in memory, and where in time and frequency it holds more than noise."""

from __future__ import annotations

from typing import Iterable, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..recordings import Chunk
from .assumptions import Assumptions

_LONGEST_S = 0.5
_MOST_SAMPLES = 1 << 23  # Of all antennas together
_FRAME_S = 0.01
_BLOCK_SAMPLES = 1 << 15
#: Cells of a PRB by so many symbols, and how far above its mean a cell of noise gets no more than
#: once in 10^9 times. Its power is a gamma variable of the shape 12 for each symbol.
_NOISE_CEILINGS = {1: 3.9, 8: 1.75}


class Excerpt(NamedTuple):
    #: Of shape (n_rx, n), without a gap.
    samples: NDArray[np.complex64]
    #: The first sample's index in time.
    first_index: int

    def between(self, start: int, stop: int) -> Excerpt:
        start = max(start, 0)
        return Excerpt(self.samples[:, start:stop], self.first_index + start)


def excerpt_length(rate: float, n_rx: int) -> int:
    return round(max(min(_LONGEST_S * rate, _MOST_SAMPLES / n_rx), 3 * _FRAME_S * rate))


def excerpts_of(chunks: Iterable[Chunk], length: int) -> Iterator[Excerpt]:
    """Each has `length` samples or a few more, unless a gap or the end cuts it short."""
    parts: list[NDArray[np.complex64]] = []
    first = end = 0
    for samples, index in chunks:
        if parts and index not in (None, end):
            yield Excerpt(np.concatenate(parts, axis=1), first)
            parts = []
        if not parts:
            first = end = end if index is None else index
        parts.append(samples)
        end += samples.shape[1]
        if end - first >= length:
            yield Excerpt(np.concatenate(parts, axis=1), first)
            parts = []
    if parts:
        yield Excerpt(np.concatenate(parts, axis=1), first)


class Activity(NamedTuple):
    is_zero: bool
    #: The first sample of a signal, or None if there is only steady white noise.
    start: int | None
    #: Those with a signal, counted as in the carrier. They may lie outside it.
    prbs: frozenset[int]


def _powers(symbols: NDArray[np.complex64], peak: float,
            firsts: NDArray[np.intp]) -> NDArray[np.float64]:
    """By symbol, in the runs of bins that start at `firsts`, and without DC. It takes a few symbols
    at a time, since the transforms of all would need eight times the samples' memory."""
    mean, rows = symbols.mean(dtype=np.complex128), []
    for block in np.array_split(symbols, min(symbols.size // _BLOCK_SAMPLES + 1, len(symbols))):
        spectra = np.fft.fftshift(np.fft.fft((block.astype(np.complex128) - mean) / peak), axes=1)
        rows.append(np.add.reduceat(spectra.real ** 2 + spectra.imag ** 2, firsts, axis=1))
    return np.concatenate(rows)


def activity_of(excerpt: Excerpt, assumed: Assumptions) -> Activity:
    """A spectrogram's cells against the quietest PRB. It says where to look, and decides nothing
    about a user."""
    width = max(round(assumed.input_rate / (1e3 * assumed.carrier.scs_khz)), 12)
    n_symbols = excerpt.samples.shape[1] // width
    symbols = excerpt.samples[:, :n_symbols * width].reshape(-1, n_symbols or 1, width) \
        if n_symbols else np.zeros((1, 1, width), np.complex64)
    if not np.isfinite(symbols).all():
        symbols = np.nan_to_num(symbols, posinf=0, neginf=0)
    peak = float(max(max(part.max(), -part.min()) for part in (symbols.real, symbols.imag)))
    if peak == 0:
        return Activity(True, None, frozenset())

    lowest = (assumed.carrier_offset_hz * width / assumed.input_rate
              - assumed.carrier.n_subcarriers / 2)
    prb_of_bin = np.floor((np.arange(width) - width // 2 - lowest) / 12).astype(int)
    prbs, firsts, counts = np.unique(prb_of_bin, return_index=True, return_counts=True)
    active = np.zeros((symbols.shape[1], len(prbs)), bool)
    for antenna in symbols:
        cells = _powers(antenna, peak, firsts) * (counts == 12)
        floor = np.median(cells[:, counts == 12], axis=0).min() if any(counts == 12) else 0
        for length, ceiling in _NOISE_CEILINGS.items():
            n = len(cells) // length * length
            means = cells[:n].reshape(-1, length, len(prbs)).mean(axis=1)
            # The least of the medians lies below the mean, the more so the fewer symbols it has.
            loud = means > ceiling * (1.03 + 1.2 / np.sqrt(len(cells))) * floor
            loud &= means > 1e-3 * cells.max()  # Not the skirts of a stronger signal
            active[:n] |= np.repeat(loud, length, axis=0)
    times = np.flatnonzero(active.any(axis=1))
    return Activity(False, int(times[0]) * width if len(times) else None,
                    frozenset(map(int, prbs[active.any(axis=0)])))
