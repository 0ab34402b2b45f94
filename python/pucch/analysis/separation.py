# SPDX-License-Identifier: GPL-3.0-or-later
"""Detections on the same elements: which are signals of their own, and each without the others.

The grid is modelled as Y = sum g_uh X_uh + b D + noise, where X_uh is hop h of user u's ideal grid
with the detector's timing and frequency offsets, and D is what DC gives. Users are admitted from
the strongest down, each only if it explains a part of Y that those before it do not.
"""

from __future__ import annotations

from typing import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .demodulator import Complex, Demodulator, phasor
from .transmissions import Hop, Transmission

# A report is another's signal over again if it adds less than this share of what it explains
# alone, or of what the strongest explains: a transmitter's errors may well reach -30 dB.
_LEAST_OWN_SHARE = 0.1
_LEAST_SHARE_OF_STRONGEST = 1e-3
# Fitting a gain to noise takes one element's worth of it. A signal has to give twice that.
_LEAST_OVER_NOISE = 2.0
# Reports that explain the grid equally well, to within this, give way to the shortest payload,
# and then to the highest metric.
_TIE = 0.98


def overlapping(hops: Mapping[Transmission, Sequence[Hop]]) -> list[list[Transmission]]:
    """Groups such that no two share an element."""
    groups: list[tuple[set[tuple[int, int]], list[Transmission]]] = []
    for sent, own in hops.items():
        cells = {(symbol, prb) for hop in own for symbol in hop.symbols for prb in hop.prbs}
        touched = [group for group in groups if group[0] & cells]
        groups = [group for group in groups if not group[0] & cells]
        groups.append((cells.union(*(more for more, _ in touched)),
                       [other for _, members in touched for other in members] + [sent]))
    return [members for _, members in groups]


def _offsets(demodulator: Demodulator, sent: Transmission, used: NDArray[np.bool_]) -> Complex:
    """What the detector's timing and frequency offsets do to each used element."""
    carrier, result = demodulator.carrier, sent.detection.result
    symbols, subcarriers = np.nonzero(used)
    return phasor(result.cfo_hz * symbols * carrier.slot_duration_s / carrier.symbols_per_slot
                  - result.timing_offset_s * 1e3 * carrier.scs_khz * subcarriers)


def _columns(demodulator: Demodulator, sent: Transmission, hops: Sequence[Hop],
             used: NDArray[np.bool_]) -> Complex:
    """X_uh: (used elements, hops)."""
    values = sent.ideal(demodulator.carrier)[used] * _offsets(demodulator, sent, used)
    symbols, _ = np.nonzero(used)
    return np.stack([values * np.isin(symbols, hop.symbols) for hop in hops], axis=1)


def _energy(values: Complex) -> float:
    return float(np.vdot(values, values).real)


def _residual(received: Complex, columns: Sequence[Complex]) -> Complex:
    basis = np.concatenate(list(columns), axis=1)
    return np.asarray(received - basis @ np.linalg.lstsq(basis, received, None)[0])


def _admit(received: Complex, dc: Complex,
           columns: Mapping[Transmission, Complex]) -> list[Transmission]:
    rest = _residual(received, [dc])
    alone = {sent: _energy(rest) - _energy(_residual(received, [dc, own]))
             for sent, own in columns.items()}
    n_free = len(received) - 1 - sum(own.shape[1] for own in columns.values())
    noise = _energy(_residual(received, [dc, *columns.values()])) / max(n_free, 1)
    admitted: list[Transmission] = []
    waiting = list(columns)
    while waiting:
        best = max(alone[sent] for sent in waiting)
        sent = min((sent for sent in waiting if alone[sent] >= min(best, _TIE * best)),
                   key=lambda t: (t.detection.user.size.total, -t.detection.result.metric))
        waiting.remove(sent)
        less = _residual(received, [dc, *(columns[other] for other in [*admitted, sent])])
        if not admitted or _energy(rest) - _energy(less) > max(
                _LEAST_OWN_SHARE * alone[sent], _LEAST_SHARE_OF_STRONGEST * alone[admitted[0]],
                _LEAST_OVER_NOISE * columns[sent].shape[1] * noise):
            admitted.append(sent)
            rest = less
    return admitted


def separate(demodulator: Demodulator,
             hops: Mapping[Transmission, Sequence[Hop]]) -> dict[Transmission, list[Complex]]:
    """For each signal of its own among overlapping ones, its hops' elements without the others,
    and without its own offsets: (n_rx, symbols, subcarriers)."""
    first = next(iter(hops))
    grids, dc_grid = demodulator.receiver_grids(first.slot, first.start, first.detection.cfo_hz)
    used = np.zeros(grids.shape[1:], bool)
    for hop in (hop for own in hops.values() for hop in own):
        used[hop.elements] = True
    received, dc = grids[:, used].T, dc_grid[used][:, None]
    columns = {sent: _columns(demodulator, sent, own, used) for sent, own in hops.items()}
    admitted = _admit(received, dc, columns)

    basis = np.concatenate([*(columns[sent] for sent in admitted), dc], axis=1)
    gains = np.linalg.lstsq(basis, received, None)[0]
    rest = received - basis @ gains
    ends = np.cumsum([len(hops[sent]) for sent in admitted])
    separated = {}
    for sent, own_gains in zip(admitted, np.split(gains, ends)):
        grid = np.zeros_like(grids)
        grid[:, used] = (rest + columns[sent] @ own_gains).T / _offsets(demodulator, sent, used)
        separated[sent] = [grid[(slice(None), *hop.elements)] for hop in hops[sent]]
    return separated
