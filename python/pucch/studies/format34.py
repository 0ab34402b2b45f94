# SPDX-License-Identifier: GPL-3.0-or-later
"""NR formats 3 and 4: DMRS positions, DMRS multiplexing and pre-DFT covers (2017)."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from ..pucch_python import Carrier, OfdmTiming, Resource, Uci, modulate, ofdm_modulate
from ..simulation import Interval
from .lab import RECEIVERS, Lab, difference, doppler_hz, scenario
from .report import Claim, Report, above, all_of, exact, fact, within

CARRIER = {"n_prb": 106}
ALIKE_DB = 0.5
AS_GOOD_DB = 0.2
DATA_SYMBOL = 0

Figures = dict[str, Interval | None]
Series = dict[str, Figures]


def _channels(lab: Lab) -> dict[str, dict[str, Any]]:
    return {f"{ns} ns, {speed} km/h": {"profile": "TDL-C", "delay_spread_ns": ns,
                                       "doppler_hz": doppler_hz(speed, 4e9)}
            for ns in ((300,) if lab.quick else (300, 1000)) for speed in (3, 120)}


def _multiplexing(lab: Lab) -> tuple[list[Claim], Series]:
    def users(way: str, gap_db: int) -> list[dict[str, Any]]:
        return [{"resource": dict(format="4", second_hop_prb=105, occ_index=i, rnti=i + 1,
                                  variants={"dmrs_multiplexing": way}),
                 "uci": {"csi_part1": 10}, "power_db": i * gap_db} for i in range(2)]

    channels, gaps = _channels(lab), (6,) if lab.quick else (3, 6)
    snrs = lab.snrs({(receiver, name, gap, way): scenario(CARRIER, users(way, gap), channel,
                                                          receiver)
                     for receiver in RECEIVERS for name, channel in channels.items()
                     for gap in gaps for way in ("cdm", "ifdm")}, -2, 250)
    claims, series = [], {}
    for receiver in RECEIVERS:
        series[receiver] = {f"{name}, {gap} dB": difference(snrs[receiver, name, gap, "cdm"],
                                                            snrs[receiver, name, gap, "ifdm"])
                            for name in channels for gap in gaps}
        claims.append(Claim(
            f"a, {receiver}", "Format 4 with 10 bits and two users 3 or 6 dB apart: CDM and IFDM "
            "perform alike. Figures are the weaker user's SNR in dB.",
            f"the two are within {ALIKE_DB} dB in every case.",
            all_of(within(gain, ALIKE_DB) for gain in series[receiver].values()),
            {**{f"gain of IFDM: {case}": gain for case, gain in series[receiver].items()},
             **{f"{way}: {name}, {gap} dB": snr for (own, name, gap, way), snr in snrs.items()
                if own == receiver}}))
    return claims, series


def _combs() -> Claim:
    rng, shared = np.random.default_rng(0), {}
    for covers in ("dft", "walsh"):
        used = [sum(np.abs(modulate(Carrier(n_prb=1), Resource(
            format="4", occ_length=4, occ_index=i, variants={"pre_dft_occ": covers}), 0,
            Uci(harq_ack=rng.integers(0, 2, 10)))[DATA_SYMBOL]) for _ in range(20)) > 1e-3
            for i in range(4)]
        shared[covers] = int(np.count_nonzero(np.sum(used, axis=0) > 1))
    return Claim("b", "The DFT covers put four users on four disjoint combs; Walsh covers do not.",
                 "subcarriers of the transmitted grids that two users have.",
                 fact(shared["dft"] == 0 and shared["walsh"] > 0),
                 {f"{covers}: shared subcarriers": exact(n) for covers, n in shared.items()})


def _gains_of_two(lab: Lab, bits: int) -> dict[str, tuple[dict[int, Figures], Figures]]:
    """For each receiver: by symbols a hop, what a second DMRS gains; and all the SNRs."""
    channels = _channels(lab)
    cases = itertools.product(RECEIVERS, (5, 6), channels, (1, 2))
    snrs = lab.snrs({(receiver, hop, name, count): scenario(CARRIER, [{
        "resource": dict(format="3", n_symbols=2 * hop, second_hop_prb=105,
                         additional_dmrs=count == 2, variants={"dmrs_positions": "mid_hop"}),
        "uci": {"csi_part1": bits}}], channels[name], receiver)
        for receiver, hop, name, count in cases}, 0 if bits > 11 else -4, 600)
    return {receiver: (
        {hop: {name: difference(snrs[receiver, hop, name, 1], snrs[receiver, hop, name, 2])
               for name in channels} for hop in (5, 6)},
        {f"{count} DMRS in {hop}: {name}": snr for (own, hop, name, count), snr in snrs.items()
         if own == receiver}) for receiver in RECEIVERS}


def _mean_at(gains: Figures, speed: int) -> Interval | None:
    chosen = [gain for name, gain in gains.items() if name.endswith(f" {speed} km/h") and gain]
    if not chosen:
        return None
    return Interval.around(sum(gain.value for gain in chosen) / len(chosen),
                           math.hypot(*(gain.deviation for gain in chosen)) / len(chosen))


def _positions(lab: Lab, bits: int) -> tuple[list[Claim], Series]:
    claims, series = [], {}
    for receiver, (gains, snrs) in _gains_of_two(lab, bits).items():
        series[receiver] = {f"{hop} a hop: {name}": gain
                            for hop, row in gains.items() for name, gain in row.items()}
        figures = {**{f"gain of two, {case}": gain for case, gain in series[receiver].items()},
                   **snrs}
        if bits == 5:
            claims.append(Claim(
                f"d, {receiver}",
                "Format 3 with 5 bits: two DMRS a hop beat one, with 5 and with 6 "
                "symbols a hop. Figures are in dB.", "two gain in every case.",
                all_of(above(gain, 0) for gain in series[receiver].values()), figures))
            continue
        at_speed = difference(_mean_at(gains[6], 120), _mean_at(gains[6], 3))
        claims.append(Claim(
            f"c, {receiver}",
            "Format 3 with 20 bits: with 5 symbols a hop, one DMRS beats two; with "
            "6, two are as good or better, most of all at speed. Figures are in dB.",
            f"two lose in every case with 5; with 6 they lose under {AS_GOOD_DB} dB, and gain more "
            "at 120 than at 3 km/h.",
            all_of([*(above(difference(exact(0), gain), 0) for gain in gains[5].values()),
                    *(above(gain, -AS_GOOD_DB) for gain in gains[6].values()), above(at_speed, 0)]),
            {"further gain at speed, 6 a hop": at_speed, **figures}))
    return claims, series


def _papr_db(pi2bpsk: bool, n_slots: int, rng: Any) -> Interval:
    """What 1 % of data symbols exceed, with the interval of that order statistic."""
    carrier, resource = Carrier(n_prb=1), Resource(format="3", pi2bpsk=pi2bpsk)
    timing, values = OfdmTiming(carrier), []
    for _ in range(n_slots):
        grid = modulate(carrier, resource, 0, Uci(csi_part1=rng.integers(0, 2, 60)))
        power = np.abs(ofdm_modulate(carrier, grid, 0)) ** 2
        for symbol in set(range(14)) - {3, 10}:
            body = power[timing.start(0, symbol + 1) - timing.fft_size:timing.start(0, symbol + 1)]
            values.append(10 * math.log10(body.max() / body.mean()))
    spread = 1.96 * math.sqrt(0.01 * 0.99 / len(values))
    return Interval(*map(float, np.quantile(values, [0.99, 0.99 - spread, 0.99 + spread])))


def _pi2bpsk(lab: Lab) -> tuple[Claim, Series]:
    rng, resource = np.random.default_rng(lab.seed), Resource(format="3", pi2bpsk=True)
    largest, stays_bpsk = 0, True
    for bits in range(3, 289):  # Up to what QPSK would hold
        try:
            grid = modulate(Carrier(n_prb=1), resource, 0, Uci(csi_part1=rng.integers(0, 2, bits)))
        except ValueError:
            continue
        chips = np.fft.ifft(grid[DATA_SYMBOL]) * math.sqrt(12)
        largest = bits
        stays_bpsk &= bool(np.allclose((chips[1:] / chips[:-1]).real, 0, atol=1e-4))
    paprs: Figures = {name: _papr_db(name != "QPSK", 200 if lab.quick else 2000, rng)
                      for name in ("pi/2-BPSK", "QPSK")}
    return Claim(
        "e", "A resource configured for pi/2-BPSK never falls back to QPSK.",
        "every payload is sent in quarter turns or refused, and the PAPR is lower than QPSK's.",
        all_of([fact(stays_bpsk), above(difference(paprs["QPSK"], paprs["pi/2-BPSK"]), 0)]),
        {"largest payload in 144 coded bits": exact(largest),
         **{f"{name}: PAPR in dB that 1 % exceed": papr
            for name, papr in paprs.items()}}), {"1 PRB": paprs}


def run(lab: Lab) -> Report:
    multiplexing, ifdm_gains = _multiplexing(lab)
    (large, large_gains), (small, small_gains) = _positions(lab, 20), _positions(lab, 5)
    pi2bpsk, paprs = _pi2bpsk(lab)
    return Report(
        "NR formats 3 and 4: DMRS and pre-DFT covers",
        "4 GHz, 15 kHz, 1 PRB hopping over 20 MHz, 1x2, QPSK, TDL-C; SNR for 1 % BLER, no DTX "
        "test. The claims were made for a DMRS-only receiver, which is `conventional`.",
        [*multiplexing, _combs(), *large, *small, pi2bpsk],
        [("a. Format 4, two users", "gain of IFDM over CDM, dB", ifdm_gains),
         ("c. Format 3, 20 bits", "gain of two DMRS a hop, dB", large_gains),
         ("d. Format 3, 5 bits", "gain of two DMRS a hop, dB", small_gains),
         ("e. Peak to average power", "PAPR that 1 % exceed, dB", paprs)])
