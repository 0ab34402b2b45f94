# SPDX-License-Identifier: GPL-3.0-or-later
"""A busy cell: users of every format, who all send in every slot or come and go."""

from __future__ import annotations

from typing import Any

import numpy as np
from gnuradio import pucch

from core import received

SNR_DB = 10
N_SLOTS = 40
SPREAD_DB = 20

#: For 32 users: how many resources, their keys, the keys of each user on one, and its UCI bits.
_MIX: list[tuple[int, dict[str, Any], list[dict[str, Any]], int]] = [
    (1, dict(format=0, n_symbols=2), [dict(initial_cyclic_shift=s) for s in range(6)], 1),
    (2, dict(format=1), [dict(initial_cyclic_shift=2 * s) for s in range(6)], 2),
    (3, dict(format=2, n_symbols=2, n_prb=2), [{}], 8),
    (3, dict(format=2, n_symbols=2, n_prb=2), [{}], 22),
    (2, dict(format=3), [{}], 8),
    (2, dict(format=3, n_prb=2), [{}], 40),
    (2, dict(format=4), [dict(occ_index=i) for i in range(2)], 10),
]


def cell(scs_khz: int, n_prb: int, n_rx: int, profile: str, n_users: int = 64) -> Any:
    """Each resource hops to the mirror image of its place."""
    users: list[dict[str, Any]] = []
    first = 0
    for _ in range(n_users // 32):
        for count, keys, sharers, bits in _MIX:
            for _ in range(count):
                width = keys.get("n_prb", 1)
                place = dict(start_prb=first, second_hop_prb=n_prb - first - width,
                             start_symbol=14 - keys.get("n_symbols", 14))
                users += [{"resource": {**keys, **place, **own}, "uci": {"harq_ack": bits}}
                          for own in sharers]
                first += width
    return pucch.Scenario.from_dict({
        "carrier": {"scs_khz": scs_khz, "n_prb": n_prb, "cell_id": 1}, "users": users,
        "channel": {"profile": profile, "doppler_hz": 100, "n_rx": n_rx}})


def unequal_grids(scenario: Any) -> Any:
    """A new half of the users is silent in each slot, and the others' SNRs are drawn anew between
    0 dB and SPREAD_DB."""
    rng, carrier, n_users = np.random.default_rng(1), scenario.carrier, len(scenario.users)
    grids = received(scenario, None, N_SLOTS)[0]
    sends = rng.random((N_SLOTS, n_users)).argsort(1) < n_users // 2
    amplitudes = sends * 10 ** (rng.uniform(0, SPREAD_DB, sends.shape) / 20)
    for index, user in enumerate(scenario.users):
        slots = np.flatnonzero(sends[:, index])
        for slot, gains in zip(slots, pucch.draw_channel(carrier, scenario.channel, len(slots),
                                                         index)):
            grids[slot] += gains * np.float32(amplitudes[slot, index]) * pucch.modulate(
                carrier, user.resource, slot, pucch.test_uci(user, index, slot))
    return grids


def recording(scenario: Any, is_unequal: bool = False) -> Any:
    """(antennas, samples) of whole frames."""
    grids = unequal_grids(scenario) if is_unequal else received(scenario, SNR_DB, N_SLOTS)[0]
    return np.array([np.concatenate([pucch.ofdm_modulate(scenario.carrier, grid, slot)
                                     for slot, grid in enumerate(grids[:, antenna])])
                     for antenna in range(grids.shape[1])])
