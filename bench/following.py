# SPDX-License-Identifier: GPL-3.0-or-later
"""Sixteen phones of a 100 MHz TDD cell: the speed, and the cost in dB of not knowing the DCI."""

from __future__ import annotations

import itertools
import time
from typing import Any

import numpy as np
from gnuradio import gr, pucch
from gnuradio.pucch.tables import text_table

from flowgraph import measure, receive, speed_of

N_PHONES = 16
N_SLOTS = 80
SNR_DB = 10
FALSE_ALARM = 1e-3
N_BATCH = 2000
CARRIER = pucch.Carrier(scs_khz=30, n_prb=273, cell_id=625, tdd=dict(
    period_ms=5, dl_slots=7, dl_symbols=6, ul_slots=2, ul_symbols=4))


def phone(index: int, is_apart: bool, activity: float = 1) -> Any:
    """As an operator configures one in band n41. All share the PRBs for HARQ-ACK, unless each
    `is_apart` on eight of its own."""
    first = 20 + 8 * index * is_apart
    codes = [(6, 6), (0, 0), (8, 2), (4, 4)]
    resources: dict[int, dict[str, Any]] = {
        number: dict(format=1, start_prb=first + number % 2, occ_index=codes[number // 2][1],
                     initial_cyclic_shift=codes[number // 2][0]) for number in range(8)}
    resources |= {8 + i: dict(format=3, start_prb=first + 2 + i, max_code_rate=0.35)
                  for i in range(6)}
    resources[22] = dict(format=1, start_prb=9, initial_cyclic_shift=index % 4 * 3,
                         occ_index=index // 4 * 2)
    resources[26] = dict(format=3, start_prb=5 + index // 4, max_code_rate=0.35)
    return pucch.User(f"ue{index}", activity=activity, config=pucch.PucchConfig(
        rnti=0x4601 + index, common=dict(pucch_resource_common=12), resources=resources,
        resource_sets=[dict(resources=list(range(8))),
                       dict(resources=list(range(8, 14)), max_payload=80)],
        sr=[dict(resource=22, period_slots=10, offset_slots=8)],
        csi=[dict(resource=26, period_slots=40, offset_slots=9 + index % 4 * 10, csi_part1=14)],
        simultaneous_harq_ack_csi=True, max_harq_ack=8, traffic=dict(harq_ack=[1, 2, 4, 8])))


def _noise(rng: Any, *shape: int) -> Any:
    return (rng.standard_normal((*shape, 2), np.float32) * 0.5 ** 0.5).view(np.complex64)[..., 0]


def _channel(n_rx: int) -> Any:
    return pucch.Channel(profile="TDLC300", doppler_hz=100, n_rx=n_rx)


def _cell(users: list[Any], n_rx: int) -> tuple[Any, list[set[int]]]:
    """The grids, and for each slot the signals that were sent."""
    grids = _noise(np.random.default_rng(0), N_SLOTS, n_rx, 14, CARRIER.n_subcarriers)
    sent: list[set[int]] = [set() for _ in grids]
    for slot in range(N_SLOTS):
        for index, pending in enumerate(pucch.test_traffic(CARRIER, users, slot)):
            if own := pucch.select_pucchs(CARRIER, users[index].config, slot, pending):
                [gains] = pucch.draw_channel(CARRIER, _channel(n_rx), 1, slot * N_PHONES + index)
                grids[slot] += 10 ** (SNR_DB / 20) * gains * pucch.modulate_pucchs(CARRIER, own,
                                                                                   slot)
                sent[slot] |= {pucch.signal_id(CARRIER, one) for one in own}
    return grids, sent


def _speed_row(is_apart: bool, activity: float, n_rx: int) -> list[str]:
    users = [phone(index, is_apart, activity) for index in range(N_PHONES)]
    grids, sent = _cell(users, n_rx)
    receiver = pucch.Receiver(CARRIER, users, false_alarm=FALSE_ALARM)
    rows = receiver.detect_many(grids, range(N_SLOTS))
    right = sum(len(own & {pucch.signal_id(CARRIER, result.pucch) for result in row})
                for own, row in zip(sent, rows))
    seconds = np.full(N_SLOTS, np.inf)
    for slot in range(N_SLOTS, 6 * N_SLOTS):
        start = time.perf_counter()
        receiver.detect(grids[slot % N_SLOTS], slot)
        seconds[slot % N_SLOTS] = min(seconds[slot % N_SLOTS], time.perf_counter() - start)

    samples = [np.concatenate([pucch.ofdm_modulate(CARRIER, grid, slot)
                               for slot, grid in enumerate(grids[:, antenna])])
               for antenna in range(n_rx)]
    runs = measure(receive, CARRIER, users, samples, false_alarm=FALSE_ALARM)
    return ["apart" if is_apart else "shared", f"{activity:g}", str(n_rx),
            f"{right} of {sum(map(len, sent))}", f"{1e6 * seconds.mean():.0f}",
            f"{1e6 * seconds.max():.0f}", speed_of(runs)]


def _needed_snr(n_bits: int, n_listed: int, is_told: bool) -> float:
    """For 1 % of the PUCCHs not reported as the signal that they are, on a narrow carrier."""
    carrier, rng = CARRIER.replace(n_prb=28), np.random.default_rng(n_bits)
    users = [phone(index, False) for index in range(n_listed)]
    slots = [10 * count + 8 for count in range(N_BATCH)]
    sent = [pucch.select_pucchs(carrier, users[0].config, 8, pucch.Pending(
        rng.integers(2, size=n_bits).tolist()))[0] for _ in range(40)]
    ids = [pucch.signal_id(carrier, own) for own in sent]
    grids = np.array([pucch.modulate_pucchs(carrier, [own], slot)
                      for own, slot in zip(sent, slots)])[np.arange(N_BATCH) % 40, None]
    receiver = pucch.Receiver(carrier, users, false_alarm=FALSE_ALARM)

    def error_rate(snr_db: float, batch: int) -> float:
        faded = grids * pucch.draw_channel(carrier, _channel(2), N_BATCH, batch)
        receiver.reset()
        for index, slot in itertools.product(range(n_listed * is_told), slots):
            receiver.expect(index, slot, n_bits if index == 0 else 0)
        rows = receiver.detect_many(np.float32(10 ** (snr_db / 20)) * faded
                                    + _noise(np.random.default_rng(batch), *faded.shape), slots)
        return sum(all(pucch.signal_id(carrier, result.pucch) != ids[i % 40] for result in row)
                   for i, row in enumerate(rows)) / N_BATCH

    low_db = next(snr_db for snr_db in range(-4, 20) if error_rate(snr_db, 0) < 0.012) - 1
    low, high = (np.log(np.mean([error_rate(snr_db, batch) for batch in range(5)]))
                 for snr_db in (low_db, low_db + 2))
    return float(low_db + 2 * (low - np.log(0.01)) / (low - high))


def run() -> bool:
    gr.logging().set_default_level(gr.log_levels.warn)
    rows = [_speed_row(*case) for case in ((False, 0, 1), (False, 1, 1), (False, 1, 2),
                                           (True, 0, 1), (True, 1, 1))]
    print(text_table(["resources", "activity", "antennas", "heard", "mean, us", "worst, us",
                      "x real time"], rows))
    costs = []
    for n_bits in (2, 8):
        told, alone, among = (_needed_snr(n_bits, *case)
                              for case in ((1, True), (1, False), (N_PHONES, False)))
        costs.append([str(n_bits), f"{told:.1f}", f"{alone - told:.1f}", f"{among - told:.1f}"])
    print(text_table(["HARQ-ACK bits", "SNR with the DCI, dB", "cost for one phone, dB",
                      f"among {N_PHONES}, dB"], costs))
    return all(float(row[-1].split()[0]) >= 1 for row in rows if row[2] == "1")
