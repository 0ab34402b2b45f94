# SPDX-License-Identifier: GPL-3.0-or-later
"""Time, errors and false alarms of format 1 users who share a PRB."""
from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from gnuradio import pucch
from gnuradio.pucch.tables import text_table

from cases import FALSE_ALARM, SHARED_CASES
from peers import Peer, load_peers, mean_and_worst, side_by_side

N_OCCASIONS = 96_000
TIMED_SLOTS = 1000
#: The hops fade independently, as at the edges of a wide carrier, so two PRBs are enough.
CARRIER = pucch.Carrier(n_prb=2, cell_id=1)


@dataclasses.dataclass(frozen=True)
class Load:
    n_users: int
    #: Each user's SNR is drawn between these, anew in each slot.
    snr_db: tuple[float, float]
    #: A new share of the users is silent in each slot.
    silent: float = 0

    @property
    def name(self) -> str:
        low, high = self.snr_db
        levels = f"at {low} dB" if low == high else f"from {low} to {high} dB"
        return {0: f"{self.n_users} {levels}", 0.5: f"{self.n_users} {levels}, half silent",
                1: f"{self.n_users}, all silent"}[self.silent]

    def scenario(self) -> Any:
        case = dataclasses.replace(SHARED_CASES[0], n_users=self.n_users)
        keys = case.scenario().to_dict()
        for user in keys["users"]:
            user["resource"]["second_hop_prb"] = 1
        return pucch.Scenario.from_dict({**keys, "carrier": CARRIER.to_dict()})

    def slots(self, n_slots: int) -> tuple[Any, Any]:
        """The grids, and by slot and user the number of the message sent; -1 for silence."""
        rng, scenario = np.random.default_rng(0), self.scenario()
        shape = (n_slots, 2, CARRIER.symbols_per_slot, CARRIER.n_subcarriers, 2)
        grids = (rng.standard_normal(shape, np.float32) * 0.5 ** 0.5).view(np.complex64)[..., 0]
        sends = rng.random((n_slots, self.n_users)).argsort(1) >= self.silent * self.n_users
        sent = np.where(sends, rng.integers(4, size=sends.shape), -1)
        amplitudes = sends * 10 ** (rng.uniform(*self.snr_db, sends.shape) / 20)
        for i, user in enumerate(scenario.users):
            frame = np.array([[pucch.modulate(CARRIER, user.resource, slot,
                                              pucch.Uci(harq_ack=divmod(message, 2)))
                               for message in range(4)] for slot in range(10)])
            gains = pucch.draw_channel(CARRIER, scenario.channel, 2 * n_slots, i)
            gains[:n_slots, :, 7:] = gains[n_slots:, :, 7:]
            grids += (amplitudes[:, i, None, None, None] * gains[:n_slots]
                      * frame[np.arange(n_slots) % 10, None, sent[:, i]])
        return np.ascontiguousarray(grids), sent


LOADS = [Load(12, (0, 0)), Load(12, (15, 15)), Load(12, (0, 20)), Load(12, (15, 15), 0.5),
         Load(36, (0, 0)), Load(36, (0, 20)), Load(36, (15, 15), 0.5), Load(36, (0, 0), 1),
         Load(12, (0, 20), 0.5), Load(36, (0, 20), 0.5)]


def _percent(events: Any) -> str:
    return f"{100 * events.mean():.2f}" if events.size else "-"


def _row(load: Load, peers: list[Peer]) -> list[str]:
    scenario = load.scenario()
    grids, sent = load.slots(N_OCCASIONS // load.n_users)
    receiver = pucch.Receiver(CARRIER, scenario.users, false_alarm=FALSE_ALARM)
    heard = np.array([[np.dot(result.uci.harq_ack, (2, 1)) if result.detected else -1
                       for result in row]
                      for row in receiver.detect_many(grids, range(len(grids)))])
    times = side_by_side(scenario, FALSE_ALARM, grids[:TIMED_SLOTS], peers)
    return [load.name, *map(mean_and_worst, times), _percent(heard[sent >= 0] < 0),
            _percent(((heard >= 0) & (heard != sent))[sent >= 0]), _percent(heard[sent < 0] >= 0)]


def run() -> bool:
    peers = load_peers()
    print(text_table(["users", "mean / worst, us", "peer", "missed, %", "wrong, %",
                      "false alarms, %"], [_row(load, peers) for load in LOADS]))
    return True
