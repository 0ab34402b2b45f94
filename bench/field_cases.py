# SPDX-License-Identifier: GPL-3.0-or-later
"""The users and the conditions of the field benchmark."""

from __future__ import annotations

import dataclasses
from typing import Any

from gnuradio import pucch

N_PRB = 6
FALSE_ALARM = 0.01
#: The tone lies on this subcarrier of the lowest PRB, on which every user sends.
TONE_SUBCARRIER = 5


@dataclasses.dataclass(frozen=True)
class FieldUser:
    name: str
    resource: dict[str, Any]
    uci: dict[str, int]
    #: The SNR at which release 1.0 has 1 % block errors in white noise, with 1, 2 and 3 antennas.
    white_db: tuple[float, float, float]
    #: How an unlisted user's resource differs; None if the format does not share its PRBs.
    neighbour: dict[str, int] | None = None
    #: How far above white_db the target has to be met.
    margin_db: float = 2

    @property
    def carrier(self) -> pucch.Carrier:
        return pucch.Carrier(standard=self.name.split()[0], n_prb=N_PRB, cell_id=1)

    def scenario(self, others: list[dict[str, Any]], **channel: Any) -> pucch.Scenario:
        return pucch.Scenario.from_dict({
            "carrier": self.carrier.to_dict(),
            "users": [{"resource": self.resource, "uci": self.uci}, *others],
            "channel": {"profile": "TDLC300", "doppler_hz": 100, **channel},
            "receiver": {"false_alarm": FALSE_ALARM}})


@dataclasses.dataclass(frozen=True)
class Condition:
    name: str
    n_rx: int
    #: The clean antennas that an ideal receiver would be left with.
    n_ideal: int
    channel: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The level of an unlisted user above the noise.
    unlisted_db: float | None = None

    def applies_to(self, user: FieldUser) -> bool:
        if "impulse_db" in self.channel:  # It would cover half or all of a short format
            return bool(user.resource.get("n_symbols", 14) > 2)
        return self.unlisted_db is None or user.neighbour is not None

    def snr_db(self, user: FieldUser) -> float:
        return user.white_db[self.n_ideal - 1] + user.margin_db

    def scenario(self, user: FieldUser) -> pucch.Scenario:
        channel, others = dict(self.channel), []
        if "tone_db" in channel:
            carrier = user.carrier
            place = TONE_SUBCARRIER - carrier.n_subcarriers / 2 + carrier.half_subcarrier_shift / 2
            channel["tone_hz"] = 1e3 * carrier.scs_khz * place
        if self.unlisted_db is not None:
            others.append({"resource": {**user.resource, **(user.neighbour or {})}, "uci": user.uci,
                           "unlisted": True, "power_db": self.unlisted_db - self.snr_db(user),
                           "channel": {"profile": "TDLA30", "doppler_hz": 0}})
        return user.scenario(others, n_rx=self.n_rx, **channel)


def _hopping(format_: int, n_symbols: int = 14) -> dict[str, Any]:
    return {"format": format_, "n_symbols": n_symbols, "second_hop_prb": N_PRB - 1}


_SHIFTED = {"initial_cyclic_shift": 3}
_NEXT_BUT_ONE = {"n_pucch": 2}
USERS = [
    FieldUser("NR 0: 1 bit, 2 symbols", _hopping(0, 2), {"harq_ack": 1}, (8.8, 2.0, -0.8),
              _SHIFTED, margin_db=3),
    FieldUser("NR 1: 2 bits, 14 symbols", _hopping(1), {"harq_ack": 2}, (0.4, -5.7, -9.1),
              _SHIFTED),
    FieldUser("NR 2: 4 bits, 4 PRB, 1 symbol", {"format": 2, "n_symbols": 1, "n_prb": 4},
              {"harq_ack": 4}, (8.3, 1.3, -2.1)),
    FieldUser("NR 3: 8 bits, 14 symbols", _hopping(3), {"harq_ack": 8}, (1.9, -4.6, -7.4)),
    FieldUser("NR 3: 16 bits, 14 symbols", _hopping(3), {"harq_ack": 16}, (4.6, -1.8, -4.9)),
    FieldUser("NR 4: 8 bits, 14 symbols", _hopping(4), {"harq_ack": 8}, (2.1, -4.5, -7.5),
              {"occ_index": 1}),
    FieldUser("LTE 1a", {"format": "1a"}, {"harq_ack": 1}, (-0.8, -6.7, -9.6), _NEXT_BUT_ONE),
    FieldUser("LTE 2: 4 bits", {"format": "2", "n_rb_cqi": 1}, {"csi_part1": 4}, (0.8, -5.6, -8.6),
              _NEXT_BUT_ONE),
    FieldUser("LTE 3: 4 bits", {"format": "3"}, {"harq_ack": 4}, (0.7, -5.7, -8.7), _NEXT_BUT_ONE),
]
CONDITIONS = [
    Condition("One antenna's gain 10 dB lower", 2, 2, {"antenna_gain_db": [0, -10]}),
    # Its signal is 100 dB down, and its noise 40 dB.
    Condition("One antenna unplugged", 2, 1,
              {"antenna_gain_db": [0, -100], "extra_noise_db": [0, 60]}),
    Condition("20 dB more noise at one antenna", 4, 3, {"extra_noise_db": [0, 0, 0, 20]}),
    Condition("An interferer, +15 dB", 4, 3, {"interferer_db": 15}),
    Condition("Another cell, +10 dB", 4, 3, {"other_cell_db": 10}),
    Condition("A tone, +30 dB", 2, 2, {"tone_db": 30}),
    Condition("20 dB more noise in one symbol", 2, 2, {"impulse_db": 20}),
    Condition("An unlisted user, +20 dB", 2, 2, unlisted_db=20),
]
