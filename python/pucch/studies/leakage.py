# SPDX-License-Identifier: GPL-3.0-or-later
"""How much one cover leaks into another while the channel changes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..pucch_python import Carrier, Channel, Resource, draw_channel, plan

_DRAWS = 20_000


def data_cover(carrier: Carrier, resource: Resource) -> Any:
    """The first hop's weights on each symbol of the slot; 0 on DMRS."""
    weights = np.zeros(carrier.symbols_per_slot, complex)
    for symbol in plan(carrier, resource, 0).symbols:
        if symbol.kind == "data" and symbol.hop == 0:
            weights[symbol.symbol] = symbol.cover
    return weights


def leakage(covers: Any, doppler_hz: float, seed: int) -> Any:
    """Power relative to a matched cover in a still channel: (draws, from, into)."""
    channel = Channel(profile="Rayleigh", doppler_hz=doppler_hz)
    gains = draw_channel(Carrier(n_prb=1), channel, _DRAWS, seed)[:, 0, :, 0]
    covers = np.asarray(covers) / np.linalg.norm(covers[0])
    power = np.abs(np.einsum("dl,al,bl->dab", gains, covers, covers.conj())) ** 2
    return power * (1 - np.eye(len(covers)))
