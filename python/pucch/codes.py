# SPDX-License-Identifier: GPL-3.0-or-later
"""How a received PRB divides among cyclic shifts and covers. The live view draws this."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np
from scipy import special

from .pucch_python import Carrier, PlanSymbol, Resource, lte_channel, plan

N_SHIFTS = 12
# Slopes are tried in steps of an eighth of a shift.
_SLOPES = 8 * N_SHIFTS
# The chance that noise alone passes for a ramp, in one picture.
_NOISE_CHANCE = 1e-3


def _pilots(carrier: Carrier, resource: Resource, slot: int, hop: int) -> list[PlanSymbol]:
    """The hop's symbols that hold a bare sequence: DMRS, or format 0's."""
    if resource.n_prb != 1 or (resource.dmrs_transform_precoding and resource.pi2bpsk):
        return []
    return [symbol for symbol in plan(carrier, resource, slot).symbols
            if symbol.hop == hop and symbol.port == 0 and symbol.group is not None
            and (symbol.kind == "dmrs" or resource.format == "0")]


def code_of(carrier: Carrier, resource: Resource, hop: int = 0) -> tuple[int, int]:
    """The cyclic shift and the DMRS cover of a hop, before the cell's hopping."""
    if carrier.standard == "lte" and resource.format in "45":
        return 6 * resource.cdm_index, 0
    if carrier.standard == "lte":
        channel = lte_channel(carrier, resource, hop)
        return channel.cyclic_shift, channel.dmrs_cover if resource.format[0] == "1" else 0
    if resource.format == "4":  # TS 38.211 Table 6.4.1.3.3.1-1
        return (resource.initial_cyclic_shift + (0, 6, 3, 9)[resource.occ_index]) % N_SHIFTS, 0
    return resource.initial_cyclic_shift, resource.occ_index


def _covers(carrier: Carrier, resource: Resource, slot: int, hop: int, length: int) -> Any:
    if carrier.standard == "lte" and resource.format[0] == "1":
        return np.exp(2j * np.pi * np.outer(range(length), range(length)) / length)
    if carrier.standard == "lte" or resource.format != "1":
        return np.ones((1, length))
    covers = []
    with contextlib.suppress(ValueError):  # Past the last cover
        for index in range(length):
            pilots = _pilots(carrier, resource.replace(occ_index=index), slot, hop)
            covers.append([symbol.cover for symbol in pilots])
    return np.array(covers)


def by_cover(carrier: Carrier, resource: Resource, grids: Any, slot: int, hop: int = 0) -> Any:
    """The resource's PRB with the base sequence and the cell's hopping taken off.

    Returns (antennas, covers, subcarriers), in which a cyclic shift of n is a ramp of n turns over
    the subcarriers; or None if the slot has no such sequence of this resource.
    """
    pilots = _pilots(carrier, resource, slot, hop)
    if not pilots:
        return None
    own_shift = code_of(carrier, resource, hop)[0]
    own_ramp = np.exp(2j * np.pi * own_shift * np.arange(N_SHIFTS) / N_SHIFTS)
    bases = np.array([np.array(symbol.sequence) / (symbol.cover * own_ramp) for symbol in pilots])
    first = N_SHIFTS * pilots[0].start_prb
    elements = grids[:, [symbol.symbol for symbol in pilots], first:first + N_SHIFTS]
    covers = _covers(carrier, resource, slot, hop, len(pilots))
    return np.conj(covers) @ (elements * np.conj(bases)) / len(pilots)


def code_powers(ramps: Any) -> Any:
    """From by_cover(): the power per element on each (cover, shift), as a mean over antennas."""
    return np.mean(np.abs(np.fft.fft(ramps) / N_SHIFTS) ** 2, axis=0)


def phase_turns(ramps: Any) -> Any:
    """The phase at each subcarrier in turns, from 0 at the first, or None if noise hides it.

    `ramps` is (looks, subcarriers), and each look has a gain of its own. Unwrapping one noisy look
    would lose whole turns. So the slope is that of the highest peak in the power of all looks, and
    only what remains beside that slope is read from the phases.
    """
    spectra = np.fft.fft(ramps, _SLOPES)
    powers = np.mean(np.abs(spectra) ** 2, axis=0)
    peak, n_looks = int(np.argmax(powers)), len(ramps)
    # In noise, one shift's share of the power of all twelve has a beta distribution.
    least_share = special.betaincinv(n_looks, (N_SHIFTS - 1) * n_looks, 1 - _NOISE_CHANCE / _SLOPES)
    if not powers[peak] > least_share * N_SHIFTS * powers.mean():
        return None
    half_shift = 0.5 / N_SHIFTS
    line = ((peak / _SLOPES + half_shift) % 1 - half_shift) * np.arange(N_SHIFTS)
    rest = np.angle(np.conj(spectra[:, peak]) @ ramps * np.exp(-2j * np.pi * line)) / (2 * np.pi)
    return line + rest - rest[0]
