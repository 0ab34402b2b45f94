# SPDX-License-Identifier: GPL-3.0-or-later
"""LTE: remapping channels between the two slots (2008)."""

from __future__ import annotations

from typing import Any

from ..proposals import strong_interferers
from ..pucch_python import Carrier, Resource
from ..simulation import Interval
from .cover_allocation import CARRIER, FAST_HZ
from .lab import Lab, ratio_db, scenario
from .report import Claim, Report, above, exact, fact

VALUES = ("none", "standard", "permutation")
BLOCKS = {"18, normal prefix": ("normal", 2), "12, normal prefix": ("normal", 3),
          "12, extended prefix": ("extended", 2), "8, extended prefix": ("extended", 3)}
VICTIM = 7
INTERFERER_DB = 15


def _keys(remapping: str, delta_shift: int = 2, n_pucch: int = 0) -> dict[str, Any]:
    return dict(format="1a", n_pucch=n_pucch, delta_shift=delta_shift,
                variants={"slot_remapping": remapping})


def run(lab: Lab) -> Report:
    repeats: dict[str, dict[str, Interval | None]] = {value: {
        name: exact(len(strong_interferers(Carrier(**CARRIER, cyclic_prefix=prefix),
                                           Resource(**_keys(value, delta))).both_slots))
        for name, (prefix, delta) in BLOCKS.items()} for value in VALUES}
    claims = [Claim(f"pairs, {value}", "No channel meets the same strong interferer in both slots.",
                    "no such pair in any block that has a pattern.",
                    fact(all(count == exact(0) for count in repeats[value].values())),
                    repeats[value])
              for value in VALUES]

    pairs = strong_interferers(Carrier(**CARRIER), Resource(**_keys("none"))).first_slot
    others = sorted(sum(pair) - VICTIM for pair in pairs if VICTIM in pair)
    rates = lab.rates({value: scenario(CARRIER, [
        {"resource": _keys(value, n_pucch=n), "uci": {"harq_ack": 1},
         "power_db": 0 if n == VICTIM else INTERFERER_DB} for n in [VICTIM, *others]],
        {"profile": "ETU", "doppler_hz": FAST_HZ}) for value in VALUES}, -7, 40_000, user=0)
    for value in VALUES[1:]:
        gain = ratio_db(rates["none"], rates[value])
        claims.append(Claim(
            f"errors, {value}", f"Remapping helps a victim: channel {VICTIM} of 18 at -7 dB, with "
            f"its first slot's strong interferers ({', '.join(map(str, others))}) "
            f"{INTERFERER_DB} dB up.",
            "it makes fewer errors than with none.", above(gain, 0),
            {"none over this, dB": gain, "error rate": rates[value], "with none": rates["none"]}))
    return Report(
        "LTE: remapping between the two slots",
        "2 GHz, 5 MHz, format 1a, 1x2, ETU, 350 km/h, no DTX test.", claims,
        [("Strong interferers in both slots", "pairs", repeats),
         ("The victim", "error rate",
          {value: {f"channel {VICTIM}": rates[value]} for value in VALUES})])
