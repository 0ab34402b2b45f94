# SPDX-License-Identifier: GPL-3.0-or-later
"""The reference cases for sensitivity and speed."""

from __future__ import annotations

import dataclasses
from typing import Any

from gnuradio import pucch

#: Keeps DTX to ACK under the standard's 1 %.
FALSE_ALARM = 0.019


@dataclasses.dataclass(frozen=True)
class Case:
    name: str
    resource: dict[str, Any]
    uci: dict[str, Any]
    metric: str
    target_db: float
    #: What OCUDU (NR) or srsRAN 4G (LTE) needs.
    peer_db: float
    profile: str = "TDLC300"
    doppler_hz: float = 100
    false_alarm: float = FALSE_ALARM
    #: Users on the resource, by cyclic shift and then by cover.
    n_users: int = 1

    @property
    def timing_db(self) -> float:
        return self.peer_db + 3

    @property
    def rate(self) -> float:
        return 0.001 if self.metric == "nack_to_ack" else 0.01

    def scenario(self, algorithm: str = "likelihood", **channel: Any) -> Any:
        lte = self.name.startswith("LTE")
        codes = [{"initial_cyclic_shift": i % 12, "occ_index": i // 12} if i else {}
                 for i in range(self.n_users)]
        return pucch.Scenario.from_dict({
            "carrier": {"standard": self.name.split()[0], "n_prb": 50 if lte else 52, "cell_id": 1},
            "users": [{"resource": {**self.resource, **code}, "uci": self.uci} for code in codes],
            "channel": {"profile": self.profile, "doppler_hz": self.doppler_hz,
                        "n_rx": 1 if lte else 2, **channel},
            "receiver": {"false_alarm": self.false_alarm, "algorithm": algorithm}})


def _nr(format_: int, n_symbols: int, n_prb: int = 1, **more: Any) -> dict[str, Any]:
    """Hopping between the band edges."""
    return dict(format=format_, n_symbols=n_symbols, n_prb=n_prb, start_symbol=14 - n_symbols,
                second_hop_prb=52 - n_prb if n_symbols > 1 else None, **more)


def _lte(format_: str, **more: Any) -> dict[str, Any]:
    return dict(format=format_, delta_shift=2, **more)


def _acks(count: int) -> dict[str, Any]:
    return {"harq_ack": count}


_ACK = {"harq_ack": [1]}
CASES = [
    Case("NR 0: 1 bit, 1 symbol", _nr(0, 1), _ACK, "ack_miss", 6.6, 7.3),
    Case("NR 0: 1 bit, 2 symbols", _nr(0, 2), _ACK, "ack_miss", 1.2, 1.7),
    Case("NR 1: 2 bits, 14 symbols", _nr(1, 14), _acks(2), "ack_miss", -7.0, -7.1),
    Case("NR 1: the same", _nr(1, 14), _acks(2), "nack_to_ack", -5.2, -5.5),
    Case("NR 2: 4 bits, 4 PRB, 1 symbol", _nr(2, 1, 4), _acks(4), "ack_miss", 1.0, 4.3),
    Case("NR 2: 22 bits, 9 PRB, 2 symbols", _nr(2, 2, 9), _acks(22), "bler", -2.0, 0.9),
    Case("NR 3: 16 bits, 1 PRB, 14 symbols", _nr(3, 14), _acks(16), "bler", -2.3, 1.0),
    Case("NR 3: the same, additional DMRS", _nr(3, 14, additional_dmrs=True), _acks(16), "bler",
         -2.5, 0.4),
    Case("NR 3: 16 bits, 3 PRB, 4 symbols", _nr(3, 4, 3), _acks(16), "bler", -0.8, 2.9),
    Case("NR 4: 22 bits, 14 symbols", _nr(4, 14), _acks(22), "bler", -0.5, 2.5),
    Case("NR 4: the same, additional DMRS", _nr(4, 14, additional_dmrs=True), _acks(22), "bler",
         -0.5, 2.0),
    Case("NR 3: 5 bits, 10 symbols, 444 Hz", _nr(3, 10), _acks(5), "bler", -4.7, -0.7,
         doppler_hz=444),
    Case("NR 3: 20 bits, 10 symbols, 444 Hz", _nr(3, 10), _acks(20), "bler", 0.3, 3.3,
         doppler_hz=444),
    Case("NR 3: 500 bits, 16 PRB, 14 symbols", _nr(3, 14, 16), _acks(500), "bler", 1.9, 3.4),
    Case("LTE 1a: EVA 5 Hz", _lte("1a"), _ACK, "ack_miss", -1.8, 1.6, "EVA", 5),
    Case("LTE 1a: ETU 70 Hz", _lte("1a"), _ACK, "ack_miss", -2.8, 0.1, "ETU", 70),
    Case("LTE 2: 4 bits, ETU 70 Hz, no DTX test", _lte("2", n_rb_cqi=1), {"csi_part1": 4}, "bler",
         -2.6, -0.3, "ETU", 70, false_alarm=1),
    Case("LTE 3: 4 bits, EPA 5 Hz", _lte("3"), _acks(4), "ack_miss", -0.5, 4.9, "EPA", 5),
]
#: For speed only.
SHARED_CASES = [
    Case(f"NR 1: {n} users in a PRB", {**_nr(1, 14), "second_hop_prb": hop}, _acks(2), "ack_miss",
         -7.0, -7.1, n_users=n)
    for n, hop in ((12, 51), (36, 51), (84, None))]
