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

N_SLOTS = 100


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


def detect_us(case: Case, grids: Any) -> float:
    scenario = case.scenario()
    seconds = pucch_timing.detect_seconds(scenario.carrier, scenario.users, case.false_alarm, grids)
    return 1e6 * float(seconds)


def _row(case: Case, fft_us: float) -> tuple[list[str], float]:
    """The cells, and what detect_many adds to a result."""
    scenario = case.scenario()
    grids, sent = received(scenario, case.timing_db)
    receiver = pucch.Receiver(scenario.carrier, [(u.resource, u.size) for u in scenario.users],
                              false_alarm=case.false_alarm)
    slots = list(range(N_SLOTS))
    right = np.mean([result.uci == uci for pair in zip(receiver.detect_many(grids, slots), sent)
                     for result, uci in zip(*pair) if result.occasion])
    us = detect_us(case, grids)
    python_s = min(timeit.repeat(lambda: receiver.detect_many(grids, slots), number=1, repeat=100))
    # Far too weak to decode, but strong enough to be tried to the end.
    failing, empty = (detect_us(case, received(scenario, snr_db)[0])
                      for snr_db in (case.target_db - 7, None))
    transmit_us = 1e6 * pucch_timing.transmit_seconds(scenario.carrier, scenario.users[0])
    return ([case.name, f"{100 * right:.0f}", f"{us:.2f}", f"{us / fft_us:.1f}",
             f"{1e6 * scenario.carrier.slot_duration_s / us:.0f}", f"{failing:.2f}", f"{empty:.2f}",
             f"{transmit_us * len(scenario.users):.2f}"],
            (1e6 * python_s / N_SLOTS - us) / len(scenario.users))


def run() -> bool:
    fft_us = 1e6 * pucch_timing.fft_seconds(1024)
    rows, added = zip(*(_row(case, fft_us) for case in CASES + LATER_CASES + SHARED_CASES
                        if case.rate == 0.01))
    print(text_table(["case", "right, %", "us", "FFTs", "x real time", "failing, us",
                      "empty, us", "transmit, us"], rows))
    print(f"A 1024-point FFT takes {fft_us:.2f} us. detect_many adds {np.median(added):.2f} us "
          f"to a result (the median of the rows). Peak memory, with the test grids: "
          f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")
    return True
