# SPDX-License-Identifier: GPL-3.0-or-later
"""A million slots with overflows: whether each is accounted for, and whether memory stays flat."""

from __future__ import annotations

import concurrent.futures
import pathlib
import resource
import time

import numpy as np
import pucch_timing
from gnuradio import pucch

N_SLOTS = 1_000_000
LOOP_SLOTS = 1000
SNR_DB = 10
OUTCOMES = ["decoded", "empty", "lost", "missed", "wrong", "false alarms"]
FAULTS = ["missed", "wrong", "reported twice", "whole but lost"]


def _resident_mb() -> float:
    pages = int(pathlib.Path("/proc/self/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 2**20


def run() -> bool:
    carrier = pucch.Carrier(n_prb=6)
    user = pucch.User("ue", pucch.Resource(format="3", second_hop_prb=5), {"csi_part1": 24},
                      activity=0.7)
    samples = np.concatenate([pucch.ofdm_modulate(carrier, pucch.modulate(
        carrier, user.resource, slot, pucch.test_uci(user, 0, slot) or pucch.Uci()), slot)
        for slot in range(LOOP_SLOTS)])
    noise = np.random.default_rng(0).normal(0, 0.5 ** 0.5 / 10 ** (SNR_DB / 20), (len(samples), 2))
    samples += noise.astype(np.float32).view(np.complex64)[:, 0]

    memory = []
    with concurrent.futures.ThreadPoolExecutor() as pool:
        job = pool.submit(pucch_timing.soak, carrier, user, samples[None], N_SLOTS)
        while not job.done():
            time.sleep(0.2)
            memory.append(_resident_mb())
    counts = job.result()
    accounted = sum(counts.get(key, 0) for key in OUTCOMES)
    print(f"{accounted} of {N_SLOTS} slots accounted for, across {counts['drops']} drops:",
          ", ".join(f"{counts.get(key, 0)} {key}" for key in dict.fromkeys(OUTCOMES + FAULTS)))
    early, late = memory[len(memory) // 10], memory[len(memory) * 9 // 10]
    print(f"Memory: {early:.1f} MB after a tenth of the run, and {late:.1f} MB after nine tenths.")
    return accounted == N_SLOTS and not any(map(counts.get, FAULTS)) and late < early + 2
