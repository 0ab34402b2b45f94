# SPDX-License-Identifier: GPL-3.0-or-later
"""The zero-forcing equaliser of annex F.4, and the constellation behind it.

With Y the received elements of a hop and X the ideal ones, each antenna's response H is the
average of Y / X over the hop's symbols, weighted by |X|². The antennas are then combined, as
Z = sum H* Y / sum |H|², which for one antenna is Y / H.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .demodulator import Complex
from .transmissions import Hop

# An average over n symbols takes 1/n of the error for the channel, and over one symbol all of it.
# So a shorter hop than this has one coefficient for each PRB, and not for each subcarrier.
FEWEST_AVERAGED_SYMBOLS = 4


@dataclass(frozen=True)
class Equalized:
    elements: Complex  # Z: (symbols, subcarriers)
    signal_power: float  # In an element, on average over the antennas
    error_power: float  # Likewise, of all that is not the signal
    # What of the signal's power varies within a PRB. A channel gives little, but a user on another
    # cyclic shift passes for an echo, and gives all of its own.
    ripple_power: float

    @property
    def foreign_power(self) -> float:
        return self.error_power + self.ripple_power

    @property
    def is_buried(self) -> bool:
        return self.signal_power - self.ripple_power <= self.foreign_power


def equalize(elements: Complex, ideal: NDArray[np.complex64],
             steady: NDArray[np.bool_] | slice = slice(None)) -> Equalized:
    """`elements` is (n_rx, symbols, subcarriers), and `ideal` is one antenna's worth. H and the
    powers come from the `steady` symbols."""
    width = 1 if len(ideal) >= FEWEST_AVERAGED_SYMBOLS else 12
    received, ideal = elements[:, steady], ideal[steady]
    n_rx, n_symbols, _ = received.shape
    matched = np.sum(received * ideal.conj(), axis=1).reshape(n_rx, -1, width).sum(axis=2)
    energy = np.sum(np.abs(ideal) ** 2, axis=0).reshape(-1, width).sum(axis=1)
    response = np.repeat(matched / energy, width, axis=1)[:, None]
    gain = np.maximum(np.sum(np.abs(response) ** 2, axis=0), np.finfo(float).tiny)
    error_power = np.mean(np.abs(received - response * ideal) ** 2) / (1 - 1 / (n_symbols * width))
    return Equalized(np.sum(response.conj() * elements, axis=0) / gain,
                     float(np.mean(np.abs(received) ** 2) - error_power), float(error_power),
                     float(np.mean(np.var(response.reshape(n_rx, -1, 12), axis=2))))


def constellation(hop: Hop, elements: Complex) -> Complex:
    """The modulation values that a hop's equalised data elements show.

    A symbol that was spread by a DFT goes through the IDFT, which keeps the error's power and so
    the EVM. A value on a sequence shows once for each subcarrier.
    """
    points: list[NDArray[Any]] = [np.zeros(0, np.complex128)]
    for symbol, row in zip(hop.plan, elements):
        if symbol.block_cover:
            cover = symbol.cover * np.array(symbol.block_cover)
            repeats = np.fft.ifft(row, norm="ortho").reshape(len(cover), -1)
            points.append(cover.conj() @ repeats / len(cover))
        elif symbol.kind == "data":
            points.append(row / np.array(symbol.sequence))
        elif symbol.kind == "data+dmrs":
            sequence = np.array(symbol.sequence)
            points.append(row[sequence == 0] if (sequence == 0).any() else row / sequence)
    return np.concatenate(points)
