# SPDX-License-Identifier: GPL-3.0-or-later
"""NR format 1: base sequences, cover capacity and length-6 covers (2017)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..proposals import cover_capacity
from ..pucch_python import Carrier, Resource, Uci, modulate
from ..simulation import Interval
from .lab import Lab, difference, doppler_hz, mean_of, scenario
from .leakage import data_cover, leakage
from .report import Claim, Report, above, all_of, exact, fact, within

CARRIER = {"n_prb": 106}
SETS = ("dft", "walsh_dft3")
#: In km/h. At 120, six users on one shift reach 1 % errors with neither set.
SPEEDS = (3, 30)
ALIKE_DB = 0.3


def _channel(km_per_h: float) -> dict[str, Any]:
    return {"profile": "TDL-C", "delay_spread_ns": 300, "doppler_hz": doppler_hz(km_per_h, 4e9)}


def _cross_correlations(data_sequences: str) -> Any:
    """For each pair of groups: one's DMRS against the other's UCI, at the worst cyclic shift."""
    rows = np.array([modulate(Carrier(n_prb=1), Resource(
        format="1", hopping_id=group, variants={"data_sequences": data_sequences}), 0,
                              Uci(sr=[1]))[:2]
        for group in range(30)])
    worst = np.abs(np.fft.fft(rows[:, None, 0] * rows[None, :, 1].conj())).max(axis=2) / 12
    # From NumPy 2 on the FFT keeps single precision, which JSON refuses.
    return worst[~np.eye(30, dtype=bool)].astype(float)


def _sequences() -> tuple[Claim, dict[str, dict[str, Interval | None]]]:
    series: dict[str, dict[str, Interval | None]] = {}
    for name in ("nr", "lte"):
        values = _cross_correlations(name)
        series[f"UCI on {name.upper()} sequences"] = {
            "mean": exact(values.mean()), "95th percentile": exact(np.quantile(values, 0.95)),
            "worst": exact(values.max())}
    same, mixed = series.values()
    return Claim(
        "a", "When one cell's DMRS meets another's UCI, one sequence set for both keeps their "
        "cross-correlation low.",
        "over all pairs of different groups, the 95th percentile and the worst are lower with "
        "NR's.",
        all_of(above(difference(mixed[key], same[key]), 0) for key in ("95th percentile", "worst")),
        {f"{name}, {key}": value for name, row in series.items()
         for key, value in row.items()}), series


def _capacity() -> Claim:
    found = {n: cover_capacity(n) for n in range(4, 15)}
    return Claim("b", "With hopping, cover capacity is 1 for 4 to 7 symbols and 2 for 8 to 11.",
                 "the fewest DMRS or UCI symbols in a hop of the plan.",
                 fact([found[n] for n in range(4, 12)] == [1] * 4 + [2] * 4),
                 {f"{n} symbols": exact(count) for n, count in found.items()})


def _covers(lab: Lab) -> tuple[Claim, dict[str, dict[str, Interval | None]]]:
    def resources(name: str) -> list[dict[str, Any]]:
        return [dict(format="1", n_symbols=12, occ_index=i,
                     variants={"occ6": name}) for i in range(6)]

    figures: dict[str, Interval | None] = {}
    is_orthogonal = True
    for name in SETS:
        covers = [data_cover(Carrier(), Resource(**keys)) for keys in resources(name)]
        is_orthogonal &= bool(np.allclose(np.conj(covers) @ np.transpose(covers), 6 * np.eye(6)))
        power = leakage(covers, doppler_hz(120, 4e9), lab.seed)
        worst = np.unravel_index(power.mean(axis=0).argmax(), (6, 6))
        received = power.sum(axis=1).mean(axis=1)
        figures[f"{name}: leakage at 120 km/h, all others"] = mean_of(received)
        figures[f"{name}: leakage at 120 km/h, worst pair"] = mean_of(power[:, worst[0], worst[1]])
    snrs = lab.snrs({(name, speed): scenario(
        CARRIER, [{"resource": keys, "uci": {"harq_ack": 2}} for keys in resources(name)],
        _channel(speed)) for name in SETS for speed in SPEEDS}, 0, 1500, user=None)
    figures.update({f"{name}: SNR in dB, six users at {speed} km/h": snr
                    for (name, speed), snr in snrs.items()})
    verdict = all_of([fact(is_orthogonal), *(
        within(difference(snrs[SETS[0], speed], snrs[SETS[1], speed]),
               ALIKE_DB) for speed in SPEEDS)])
    return Claim(
        "c", "Both length-6 cover sets are orthogonal, and so interchangeable.",
        f"both are orthogonal, and six users on one shift need the same SNR within {ALIKE_DB} dB, "
        "at 3 and at 30 km/h.", verdict, figures), {
            name: {f"{speed} km/h": snrs[name, speed] for speed in SPEEDS} for name in SETS}


def _lengths(lab: Lab) -> Claim:
    snrs = lab.snrs({f"{n} symbols": scenario(CARRIER, [{
        "resource": dict(format="1", n_symbols=n, second_hop_prb=105), "uci": {"harq_ack": 2}}],
        _channel(3)) for n in (6, 10, 14)}, -5, 1000)
    short, middle, long = snrs.values()
    return Claim("d",
                 "The link set-up reaches 1 % errors with 6, 10 and 14 symbols; figures in dB.",
                 "each length gets there, and a longer one sooner.",
                 all_of([above(difference(short, middle), 0), above(difference(middle, long), 0)]),
                 snrs)


def run(lab: Lab) -> Report:
    (sequences, correlations), (covers, snrs), lengths = _sequences(), _covers(lab), _lengths(lab)
    return Report(
        "NR format 1: sequences, hopping and covers",
        "4 GHz, 20 MHz, 15 kHz, 1 PRB, 2 bits, 1x2, TDL-C 300 ns; SNR for 1 % errors, no DTX test.",
        [sequences, _capacity(), covers, lengths],
        [("a. DMRS against another cell's UCI", "cross-correlation", correlations),
         ("c. Six users on length-6 covers", "SNR for 1 %, dB", snrs),
         ("d. One user, hopping", "SNR for 1 %, dB", {"3 km/h": lengths.figures})])
