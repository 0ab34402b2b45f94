# SPDX-License-Identifier: GPL-3.0-or-later
"""The time from a grid to bits, and from bits to a grid, on one core."""

from __future__ import annotations

import resource
import timeit
from typing import Any

import numpy as np
import pucch_timing
from gnuradio import pucch
from gnuradio.pucch.tables import text_table

from cases import CASES, LATER_CASES, SHARED_CASES, Case
from peers import Peer, load_peers, mean_and_worst, side_by_side

N_SLOTS = 200


def received(scenario: Any, snr_db: float | None, n_slots: int = N_SLOTS) -> tuple[Any, list[Any]]:
    """Grids in new fading every slot, and each slot's UCI. An SNR of None leaves noise alone."""
    rng, carrier = np.random.default_rng(0), scenario.carrier
    shape = (n_slots, scenario.channel.n_rx, carrier.symbols_per_slot, 12 * carrier.n_prb, 2)
    grids = (rng.standard_normal(shape, np.float32) * 0.5 ** 0.5).view(np.complex64)[..., 0]
    sent: list[Any] = [[] for _ in range(n_slots)]
    for seed, user in enumerate(scenario.users if snr_db is not None else []):
        length, ports = user.resource.slot_count, range(user.resource.n_ports)
        # The channel holds still over an occasion.
        gains = [10 ** ((snr_db or 0) / 20) * pucch.draw_channel(
            carrier, scenario.channel, n_slots, seed + port * len(scenario.users))
            for port in ports]
        for slot in range(n_slots):
            if slot % length == 0:
                uci = pucch.Uci(harq_ack=rng.integers(2, size=user.size.harq_ack).tolist(),
                                csi_part1=rng.integers(2, size=user.size.csi_part1).tolist())
            for port in ports:
                grids[slot] += gains[port][slot - slot % length] * pucch.modulate(
                    carrier, user.resource, slot, uci, port)
            sent[slot].append(uci)
    return np.ascontiguousarray(grids), sent


def _row(case: Case, peers: list[Peer]) -> tuple[list[str], float]:
    """The cells, and what detect_many adds to a result."""
    scenario = case.scenario()
    cells: list[str] = []
    # A failing user is far too weak to decode, but strong enough to be tried to the end.
    for snr_db in (None, case.target_db - 7, case.timing_db):
        grids, sent = received(scenario, snr_db)
        ours, theirs = side_by_side(scenario, case.false_alarm, grids, peers)
        cells = [mean_and_worst(ours), mean_and_worst(theirs), *cells]

    receiver = pucch.Receiver(scenario.carrier, scenario.users, false_alarm=case.false_alarm)
    slots = list(range(N_SLOTS))
    right = np.mean([result.uci == uci for pair in zip(receiver.detect_many(grids, slots), sent)
                     for result, uci in zip(*pair) if result.occasion])
    python_s = min(timeit.repeat(lambda: receiver.detect_many(grids, slots), number=1, repeat=10))
    transmit_s = pucch_timing.transmit_seconds(scenario.carrier, scenario.users[0])
    n_users = len(scenario.users)
    return ([case.name, f"{100 * right:.0f}", *cells, f"{1e6 * transmit_s * n_users:.2f}"],
            1e6 * (python_s / N_SLOTS - ours.mean()) / n_users)


def run() -> bool:
    peers = load_peers()
    rows, added = zip(*(_row(case, peers) for case in CASES + LATER_CASES + SHARED_CASES
                        if case.rate == 0.01))
    print("Microseconds a slot, as the mean / the worst slot")
    print(text_table(["case", "right, %", "sending", "peer", "failing", "peer", "empty", "peer",
                      "transmit"], rows))
    print(f"A 1024-point FFT takes {1e6 * pucch_timing.fft_seconds(1024):.2f} us. detect_many adds "
          f"{np.median(added):.2f} us to a result (the median of the rows). Peak memory, with the "
          f"test grids: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")
    return True
