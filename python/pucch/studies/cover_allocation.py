# SPDX-License-Identifier: GPL-3.0-or-later
"""LTE ACK/NACK: which covers go with which cyclic shifts (2007)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..pucch_python import Carrier, Resource
from ..simulation import Interval
from .lab import RECEIVERS, Lab, difference, doppler_hz, mean_of, ratio_db, scenario
from .leakage import data_cover, leakage
from .report import Claim, Report, above, all_of

CARRIER = {"standard": "lte", "n_prb": 25, "cell_id": 150}
FAST_HZ = doppler_hz(350, 2e9)
FAR_BETTER_DB = 3
TIMING_ERROR_S = 1.5e-6

Series = dict[str, dict[str, Interval | None]]


def _block(delta_shift: int, **variants: Any) -> list[dict[str, Any]]:
    return [{"resource": dict(format="1a", n_pucch=n, delta_shift=delta_shift,
                              variants={"cover_allocation": "ranked", **variants}),
             "uci": {"harq_ack": 1}} for n in range(36 // delta_shift)]


def _ranking(lab: Lab) -> tuple[Claim, Series]:
    series: Series = {letter: {} for letter in "ABC"}
    verdicts = []
    for subset in range(4):
        users = _block(3, walsh_subset=subset, cover_order="ABC")[::4]
        covers = [data_cover(Carrier(**CARRIER), Resource(**user["resource"])) for user in users]
        for speed in (120, 350):
            caused = leakage(covers, doppler_hz(speed, 2e9), lab.seed).sum(axis=2)
            verdicts += [above(mean_of(step), 0) for step in np.diff(caused).T]
            for letter, own in zip("ABC", caused.T):
                series[letter][f"subset {subset}, {speed} km/h"] = mean_of(own)
    return Claim("a", "In each subset, cover A disturbs the other two least at speed, and C most.",
                 "the power leaked into the other two rises from A to B to C, at 120 and 350 km/h.",
                 all_of(verdicts), {f"{letter}: {case}": value for letter, row in series.items()
                                    for case, value in row.items()}), series


def _order(lab: Lab) -> tuple[list[Claim], Series]:
    channel = {"profile": "EVA", "doppler_hz": FAST_HZ}
    rates = lab.rates({(receiver, order): scenario(CARRIER, _block(2, cover_order=order), channel,
                                                   receiver)
                       for receiver in RECEIVERS for order in ("ACB", "BAC")}, -3, 8000)
    claims = []
    for receiver in RECEIVERS:
        gain = ratio_db(rates[receiver, "BAC"], rates[receiver, "ACB"])
        claims.append(Claim(
            f"b, {receiver}", "At delta_shift 2, keeping B and C off the same shift (ACB) is far "
            "better at speed than pairing them (BAC). 18 users, EVA, 350 km/h, -3 dB.",
            f"pairing them at least doubles the errors ({FAR_BETTER_DB} dB).",
            above(gain, FAR_BETTER_DB),
            {"BAC over ACB, dB": gain,
             **{f"{order}: error rate": rates[receiver, order] for order in ("ACB", "BAC")}}))
    return claims, {order: {receiver: rates[receiver, order] for receiver in RECEIVERS}
                    for order in ("ACB", "BAC")}


def _spacing(lab: Lab) -> tuple[Claim, Series]:
    conditions = {"100 ns": (100, 0), "1000 ns": (1000, 0), "100 ns, timing errors": (100, 1)}

    def case(delta_shift: int, spread_ns: int, is_mistimed: int) -> Any:
        errors = np.random.default_rng(0).uniform(-TIMING_ERROR_S, TIMING_ERROR_S, 36) * is_mistimed
        users = [{**user, "channel": {"timing_offset_s": error}}
                 for user, error in zip(_block(delta_shift), errors)]
        return scenario(CARRIER, users, {"profile": "TDL-C", "delay_spread_ns": spread_ns,
                                         "doppler_hz": doppler_hz(3, 2e9)})

    rates = lab.rates({(delta, name): case(delta, *keys) for delta in (1, 2, 3)
                       for name, keys in conditions.items()}, -8, 4000)
    figures: dict[str, Interval | None] = {}
    for name in list(conditions)[1:]:
        rise = {delta: ratio_db(rates[delta, name], rates[delta, "100 ns"]) for delta in (1, 3)}
        figures[f"{name}: further rise of delta_shift 1 over 3, dB"] = difference(rise[1], rise[3])
    return Claim(
        "c",
        "A larger delay spread needs a larger delta_shift, and delta_shift 1 is in doubt under "
        "timing errors. Full blocks, TDL-C, 3 km/h, -8 dB; each user is up to 1.5 us off.",
        "1000 ns, and timing errors, each raise the error rate more at delta_shift 1 than at 3.",
        all_of(above(figure, 0) for figure in figures.values()),
        {**figures, **{f"delta_shift {delta}, {name}: error rate": rate
                       for (delta, name), rate in rates.items()}}), {
            f"delta_shift {delta}": {name: rates[delta, name] for name in conditions}
            for delta in (1, 2, 3)}


def run(lab: Lab) -> Report:
    (ranking, leaks), (orders, by_order) = _ranking(lab), _order(lab)
    spacing, by_spacing = _spacing(lab)
    return Report(
        "LTE ACK/NACK: which covers go with which cyclic shifts",
        "2 GHz, 5 MHz, format 1a, 1x2, no DTX test. Both receivers separate the users of the "
        "block, which a receiver of 2007 did not.", [ranking, *orders, spacing],
        [("a. Leakage into the other two covers", "relative power", leaks),
         ("b. 18 users at 350 km/h", "error rate", by_order),
         ("c. Full blocks", "error rate", by_spacing)])
