# SPDX-License-Identifier: GPL-3.0-or-later
"""The basic measurements of one slot: annex F.2 to F.4, for each user that sent in it.

A basic EVM is sqrt(mean |Z - X|² / mean |X|²), for the equalised elements Z and the ideal ones X.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from . import limits
from .demodulator import Complex, Demodulator
from .emissions import NOISE_PEAK, HopPower, noise_power
from .equalizer import FEWEST_AVERAGED_SYMBOLS, Equalized, constellation, equalize
from .fit import Fit, best_fit, corrected_grid
from .separation import overlapping, separate
from .transmissions import Hop, Transmission

# Why a slot is not measured at all.
DOUBLE = "the same signal as another user's"
UNDECODED = "CSI part 2 was not decoded"
BAD_SAMPLES = "samples are missing or not finite"
MASKED = "another signal on its PRBs was stronger than it"
# Why it has no EVM, carrier leakage or emissions.
SHARED = "another user sent on its PRBs"
IN_PARTS = "it is sent on two ports, on an interlace, or on PRBs that users can share"
BURIED = "it was weaker than the noise"


@dataclass(frozen=True)
class Interval:
    """One basic measurement. Each pair is for the early and the late extremity of W."""
    evm_squared: tuple[float, ...]
    dmrs_evm_squared: tuple[float, ...]  # Empty if there is no DMRS
    leakage: float  # A ratio of powers
    hops: list[HopPower]


@dataclass(frozen=True)
class Reading:
    """One user in one slot. Without `intervals`, `obstacle` says why."""
    sent: Transmission
    power: float  # In a sample, while it sends
    timing_offset_s: float
    cfo_hz: float | None
    points: Complex
    intervals: list[Interval]
    obstacle: str = ""


def _steady(hop: Hop, hops: Sequence[Hop]) -> NDArray[np.bool_]:
    """The symbols with no transient, which is allowed on either side of a frequency hop.
    TS 38.101-1 6.4.2.1 and 6.3.3.1, and TS 36.101 6.5.2.1"""
    is_steady = np.ones(len(hop.symbols), bool)
    if hops[0].prbs != hops[-1].prbs and len(is_steady) >= FEWEST_AVERAGED_SYMBOLS:
        is_steady[-1 if hop is hops[0] else 0] = False
    return is_steady


def _evm_squared(parts: Sequence[Equalized], ideals: Sequence[NDArray[np.complex64]],
                 counted: Sequence[NDArray[np.bool_]]) -> float:
    error = sum(np.sum(np.abs(part.elements - ideal)[where] ** 2)
                for part, ideal, where in zip(parts, ideals, counted))
    return float(error / sum(np.sum(np.abs(ideal[where]) ** 2)
                             for ideal, where in zip(ideals, counted)))


def _dmrs(hop: Hop) -> NDArray[np.bool_]:
    """(symbols, subcarriers)"""
    return np.array([np.zeros(12 * symbol.n_prb, bool) if symbol.kind == "data"
                     else np.array(symbol.sequence) != 0 for symbol in hop.plan])


def _measure_interval(demodulator: Demodulator, sent: Transmission, hops: Sequence[Hop],
                      steady: Sequence[NDArray[np.bool_]], ideal: NDArray[np.complex64],
                      company: Collection[int]) -> tuple[Fit, list[Equalized], Interval] | None:
    fit = best_fit(demodulator, sent, hops, ideal)
    if fit is None:
        return None
    ideals = [ideal[hop.elements] for hop in hops]
    grids = [[corrected_grid(demodulator, sent, hop.symbols, fit, advance) for hop in hops]
             for advance in (demodulator.centre, demodulator.early, demodulator.late)]
    if not all(np.isfinite(grid).all() for row in grids for grid in row):
        return None
    centre, *extremities = [[equalize(grid[..., hop.subcarriers], own, where)
                             for grid, hop, own, where in zip(row, hops, ideals, steady)]
                            for row in grids]
    dmrs = [_dmrs(hop) & where[:, None] for hop, where in zip(hops, steady)]
    powers = [HopPower(hop.prbs,
                       np.mean(np.abs(grid.reshape(*grid.shape[:2], -1, 12)) ** 2, axis=(0, 3)),
                       np.array([symbol in company for symbol in hop.symbols]))
              for hop, grid in zip(hops, grids[0])]
    power = _power(demodulator, centre)
    return fit, centre, Interval(
        tuple(_evm_squared(parts, ideals, steady) for parts in extremities),
        tuple(_evm_squared(parts, ideals, dmrs) for parts in extremities if any(map(np.any, dmrs))),
        fit.leakage_power / power if power > 0 else np.inf, powers)


def _power(demodulator: Demodulator, parts: Sequence[Equalized]) -> float:
    """In a sample."""
    energy = sum(part.signal_power * part.elements.size for part in parts)
    return energy / (demodulator.size * sum(len(part.elements) for part in parts))


def _points(hops: Sequence[Hop], parts: Sequence[Equalized]) -> Complex:
    return np.concatenate([constellation(hop, part.elements) for hop, part in zip(hops, parts)])


def _detector_reading(demodulator: Demodulator, sent: Transmission, hops: Sequence[Hop],
                      parts: Sequence[Equalized], obstacle: str) -> Reading:
    """Where a fit of one user would be misled, timing and frequency are the detector's."""
    result = sent.detection.result
    has_cfo = any(len(hop.symbols) > 1 for hop in hops)
    return Reading(sent, _power(demodulator, parts), result.timing_offset_s,
                   sent.detection.cfo_hz + result.cfo_hz if has_cfo else None,
                   np.zeros(0, complex) if obstacle == IN_PARTS else _points(hops, parts), [],
                   obstacle)


def _measure_alone(demodulator: Demodulator, sent: Transmission, hops: Sequence[Hop],
                   company: Collection[int]) -> Reading | str:
    ideal = sent.ideal(demodulator.carrier)
    is_split = limits.intervals_per_slot(demodulator.carrier) > 1
    fits, parts, intervals = [], [], []
    for own in [[hop] for hop in hops] if is_split else [list(hops)]:
        found = _measure_interval(demodulator, sent, own, [_steady(hop, hops) for hop in own],
                                  ideal, company)
        if found is None:
            return BAD_SAMPLES
        fits.append(found[0])
        parts += found[1]
        intervals.append(found[2])
    if any(part.is_buried for part in parts):
        # What is not noise can be detected with any metric, as an unlisted user's signal is.
        noise = noise_power([hop for interval in intervals for hop in interval.hops],
                            demodulator.capture.n_rx)
        if noise is not None and max(part.foreign_power for part in parts) > NOISE_PEAK * noise:
            return MASKED
        return _detector_reading(demodulator, sent, hops, parts, BURIED)
    rate = demodulator.capture.sample_rate
    return Reading(sent, _power(demodulator, parts), float(np.mean([f.delay for f in fits])) / rate,
                   float(np.mean([f.frequency for f in fits])) * rate, _points(hops, parts),
                   intervals)


def _n_parts(sent: Transmission, hops: Sequence[Hop]) -> int:
    """How many go out side by side."""
    return sent.detection.user.resource.n_ports * sum(hop.symbols == hops[0].symbols
                                                      for hop in hops)


def _measure_parts(demodulator: Demodulator, sent: Transmission,
                   hops: list[Hop]) -> Reading | str:
    grids = separate(demodulator, {sent: hops}).get(sent)
    if grids is None:
        return BAD_SAMPLES
    ideal = sent.ideal(demodulator.carrier)
    parts = [equalize(grid, ideal[hop.elements]) for grid, hop in zip(grids, hops)]
    power = _power(demodulator, parts) * _n_parts(sent, hops)
    return replace(_detector_reading(demodulator, sent, hops, parts, IN_PARTS), power=power)


def measure_slot(demodulator: Demodulator, slot: Sequence[Transmission],
                 chosen: Collection[Transmission]) -> dict[Transmission, Reading | str]:
    """For each chosen transmission of a slot, its reading or why it has none."""
    carrier = demodulator.carrier
    hops = {sent: sent.hops(carrier) for sent in slot}
    separated: dict[Transmission, list[Complex]] = {}
    for group in overlapping(hops):
        if len(group) > 1:
            separated.update(separate(demodulator, {sent: hops[sent] for sent in group}))
            for sent in set(group) - set(separated):
                del hops[sent]
    shared = {sent for group in overlapping(hops) if len(group) > 1 for sent in group}

    def measure(sent: Transmission) -> Reading | str:
        if not sent.is_decoded:
            return UNDECODED
        if sent not in hops:
            return DOUBLE
        if _n_parts(sent, hops[sent]) > 1:
            return _measure_parts(demodulator, sent, hops[sent])
        if sent in shared:
            ideal = sent.ideal(carrier)
            parts = [equalize(grid, ideal[hop.elements])
                     for grid, hop in zip(separated[sent], hops[sent])]
            return _detector_reading(demodulator, sent, hops[sent], parts, SHARED)
        company = {symbol for other, own in hops.items() if other is not sent
                   for hop in own for symbol in hop.symbols}
        return _measure_alone(demodulator, sent, hops[sent], company)

    return {sent: measure(sent) for sent in slot if sent in chosen}
